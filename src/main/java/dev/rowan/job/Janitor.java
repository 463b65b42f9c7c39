package dev.rowan.job;

import dev.rowan.disk.DiskException;
import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Job;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.JobRecords;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Upkeep;
import dev.rowan.engine.View;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Header;
import dev.rowan.page.SnapshotExpiredException;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The work that no request asks for. In a cluster, only the leader does it. One thread at a time. */
final class Janitor {
    /** In a cluster, a job whose driver has been silent for this long is taken over. */
    private static final long SILENCE_MILLIS = 5_000;

    private static final long RETRY_MILLIS = 10_000;
    private static final Logger LOG = LoggerFactory.getLogger(Janitor.class);

    /** What was last heard of a job, and since when. */
    private record Sighting(Job.Turn turn, long beats, long sinceMillis) {}

    private final Shop shop;
    private final Steps steps;
    private final LongPredicate isDrivenHere;
    private final BiConsumer<Job, Work> driver;
    private Map<Long, Sighting> sightings = Map.of();
    private long sweepAtMillis;

    Janitor(Shop shop, LongPredicate isDrivenHere, BiConsumer<Job, Work> driver) {
        this.shop = shop;
        this.steps = new Steps(shop.database(), shop.requireOpen());
        this.isDrivenHere = isDrivenHere;
        this.driver = driver;
    }

    static Refusal interrupted() {
        return new Refusal(Code.NOT_APPLIED, "the job was interrupted, and nothing of it was applied; send it again");
    }

    void round() {
        Database database = shop.database();
        if (!database.leads()
                || database.whyNotReady() != null
                || shop.look(View::formatVersion) < Header.FORMAT_VERSION) {
            sightings = Map.of();
            return;
        }
        try {
            List<Job> orphans = orphans();
            orphans.forEach(this::adopt);
            Sweeper sweeper = new Sweeper(shop, steps);
            sweeper.clear();
            if (!orphans.isEmpty()) {
                // What has been undone may have made the file longer.
                steps.send(new Upkeep.Shrink());
            }
            if (shop.now() >= sweepAtMillis) {
                sweeper.expire();
                if (shop.look(Upkeep.Reclaim::isDue)) {
                    sweeper.reclaim();
                }
            }
        } catch (Refusal | CorruptException | SnapshotExpiredException | DiskException e) {
            if (shop.now() >= sweepAtMillis && !(e instanceof Refusal refusal && refusal.code() == Code.NOT_APPLIED)) {
                LOG.warn("Clearing up has to wait: {}", e.getMessage());
                sweepAtMillis = shop.now() + RETRY_MILLIS;
            }
        }
    }

    private List<Job> orphans() {
        Map<Long, Sighting> seen = new HashMap<>();
        List<Job> orphans = new ArrayList<>();
        long now = shop.now();
        for (Job job : shop.look(view -> JobRecords.running(view.stored()).toList())) {
            Sighting last = sightings.get(job.id());
            boolean silent = last != null
                    && last.turn.equals(job.turn())
                    && last.beats == job.progress().beats();
            Sighting sighting = silent && last != null
                    ? last
                    : new Sighting(job.turn(), job.progress().beats(), now);
            seen.put(job.id(), sighting);
            boolean elsewhere = shop.database().mayLag() && job.turn().driver() != shop.driver();
            if (!isDrivenHere.test(job.id()) && (!elsewhere || now - sighting.sinceMillis >= SILENCE_MILLIS)) {
                orphans.add(job);
            }
        }
        sightings = seen;
        return orphans;
    }

    /** Only a job that nobody waits for starts again: a client whose request broke off expects no late effect. */
    private void adopt(Job job) {
        Command command = shop.<@Nullable Command>look(view -> JobRecords.command(view.stored(), job.id()));
        int turn = job.turn().number();
        boolean resumes = job.detached()
                && (command != null || job.kind() == Job.Kind.COMPACT)
                && turn + 1 < Run.MOST_TURNS
                && shop.look(View::history).equals(job.history());
        Command verdict = resumes
                ? new JobCommand.Restart(job.id(), turn, shop.driver())
                : new JobCommand.Fail(job.id(), turn, shop.now(), interrupted());
        if (shop.database().submit(verdict).join() instanceof Outcome.Refused) {
            return;
        }
        LOG.info("Job {} was interrupted, and {}", Job.label(job.id()), resumes ? "starts again" : "is undone");
        if (resumes) {
            driver.accept(job.with(new Job.Turn(turn + 1, shop.driver()), Job.Progress.NONE), () -> command);
        }
    }
}
