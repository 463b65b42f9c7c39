package dev.rowan.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.Seeds;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.Workload;
import dev.rowan.job.SteppedJobs;
import dev.rowan.table.Code;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Restores to many moments of random lives, and holds each to the model. */
class ArchiveSimulationTest {
    private static final int STEPS = 60;
    private static final int MOMENTS = 25;

    /** What befalls the server, besides a store that fails. */
    private enum Weather {
        /** Nothing, so no moment may be out of reach. */
        CALM,
        /** The same, and runs expire. */
        EXPIRING,
        /** Kills, power cuts, lost disks, and outages that outlast the backlog. */
        ROUGH
    }

    private final Set<String> seen = new TreeSet<>();

    @Test
    void everyMomentIsRestoredAsItWasOrRefused() {
        Seeds.of(6).forEach(seed -> {
            try {
                new Life(seed).run();
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("repeat with -Drowan.seed=" + seed, e);
            }
        });
        if (Long.getLong("rowan.seed") == null) {
            assertThat(seen)
                    .contains(
                            "crash in a job",
                            "expiry",
                            "gap",
                            "kill",
                            "lost disk",
                            "moment in a job",
                            "power cut",
                            "spill",
                            "undone history");
        }
    }

    private final class Life {
        private final long seed;
        private final Weather weather;
        private final Random random;
        private final Policy policy;
        private final AtomicLong clock = SteppedServer.newClock();
        private final MemoryBucket bucket = new MemoryBucket();
        private final Workload workload;

        /** What the tables held from each time on. */
        private final NavigableMap<Long, Map<String, String>> past = new TreeMap<>();

        private final Set<Long> inJobs = new HashSet<>();
        private SteppedServer server;
        private UnaryOperator<Map<String, String>> job;
        private int outageCalls;
        private int jobs;

        /** The archive has said that it has everything up to this time. */
        private long safeMicros;

        Life(long seed) {
            this.seed = seed;
            this.weather = Weather.values()[(int) (seed % 3)];
            this.random = new Random(seed * 0x9E3779B97F4A7C15L);
            this.policy = new Policy(
                    weather == Weather.EXPIRING ? 600 : SteppedServer.FOR_EVER,
                    4 << 10,
                    weather == Weather.ROUGH ? 24 << 10 : 1 << 30,
                    256 << 10);
            this.workload = new Workload(random, SteppedServer.SETTINGS.pageBytes());
            bucket.ignoresConditions = seed % 2 == 1;
        }

        void run() {
            start(new SimulatedDisk(seed));
            settle();
            past.put(clock.get(), workload.model());
            for (int step = 0; step < STEPS; step++) {
                if (workload.hasEveryTable() && random.nextInt(10) == 0) {
                    runJob();
                } else {
                    commit(workload.next());
                }
                archiveALittle();
                if (weather == Weather.ROUGH && random.nextInt(6) == 0) {
                    strike();
                }
            }
            settle();
            compareMoments(bucket, MOMENTS);
            assertSame(SteppedServer.restore(bucket, Restore.LATEST), workload.model());
            undoAndGoOn();
            server.close();
        }

        private void start(SimulatedDisk disk) {
            server = new SteppedServer(disk, bucket, policy, clock);
            bucket.fails = () -> outageCalls > 0 ? outageCalls-- > 0 : random.nextInt(25) == 0;
            disk.before = step -> {
                if (weather == Weather.ROUGH && step != SimulatedDisk.Step.READ && random.nextInt(150) == 0) {
                    crashACopy(random.nextBoolean() ? disk.afterKill() : disk.afterPowerCut());
                }
            };
        }

        private void settle() {
            BooleanSupplier fails = bucket.fails;
            bucket.fails = () -> false;
            server.settle();
            safeMicros = clock.get();
            bucket.fails = fails;
        }

        private void commit(Workload.Request request) {
            assertThat(TestEngine.code(server.engine.submit(request.command()).join()))
                    .isIn(null, Code.NOT_FOUND);
            note();
        }

        private void note() {
            Map<String, String> now = server.contents();
            assertThat(now.equals(workload.model()) || (job != null && now.equals(job.apply(workload.model()))))
                    .as("the server agrees with the model")
                    .isTrue();
            past.put(clock.get(), now);
            if (job != null) {
                inJobs.add(clock.get());
            }
        }

        private void runJob() {
            Workload.LongRequest request = workload.nextJob((int) seed * 3 + jobs++);
            job = request.effect();
            server.engine.defersWholeJobs = true;
            server.beforeCommand = () -> {
                Runnable self = server.beforeCommand;
                server.beforeCommand = () -> {};
                note();
                if (random.nextInt(3) == 0) {
                    commit(workload.nextEvent());
                }
                archiveALittle();
                server.beforeCommand = self;
            };
            Outcome outcome = new SteppedJobs(server.engine, random).run(request.command(), false);
            assertThat(outcome).isNotNull().isNotInstanceOf(Outcome.Refused.class);
            server.beforeCommand = () -> {};
            workload.apply(job);
            job = null;
            note();
        }

        private void archiveALittle() {
            outageCalls += random.nextInt(25) == 0 ? random.nextInt(30) : 0;
            try {
                if (random.nextBoolean()) {
                    server.shipper.sendCommits(false);
                }
                for (int left = random.nextInt(12); left > 0; left--) {
                    server.shipper.doChores(false);
                }
            } catch (ArchiveException e) {
                assertThat(e).hasMessage("the store is down");
            }
            safeMicros = server.shipper.isDone() ? clock.get() : safeMicros;
            assertThat(server.backlog.bytes()).isLessThanOrEqualTo(policy.backlogBytes() + policy.objectBytes());
            if (server.backlog.bytes() > 3L * policy.objectBytes()
                    && server.disk.list().toString().contains("scratch")) {
                seen.add("spill");
            }
        }

        private void strike() {
            String blow = List.of("kill", "power cut", "lost disk").get(random.nextInt(3));
            seen.add(blow);
            if (blow.equals("lost disk")) {
                compareLatest(bucket.copy());
                // The model cannot go back, so the life goes on from an archive that had everything.
                settle();
                start(SteppedServer.restore(bucket.copy(), Restore.LATEST));
            } else {
                start(blow.equals("kill") ? server.disk.afterKill() : server.disk.afterPowerCut());
            }
            assertThat(server.contents().equals(workload.model()))
                    .as("after a " + blow)
                    .isTrue();
        }

        /** The server that starts on what a crash in mid-write left is admitted, and the archive then has what it has. */
        private void crashACopy(SimulatedDisk image) {
            MemoryBucket copy = bucket.copy();
            try (SteppedServer next = new SteppedServer(image, copy, policy, new AtomicLong(clock.get() + 1))) {
                new SteppedJobs(next.engine, random).janitorsRound();
                next.putUser(1);
                next.settle();
                assertSame(SteppedServer.restore(copy, Restore.LATEST), next.contents());
            }
            seen.add(job == null ? "crash" : "crash in a job");
        }

        /** An archive that is behind gives a state that there was, and none older than it said it had. */
        private void compareLatest(MemoryBucket behind) {
            List<Coverage.Span> spans = Coverage.of(new Archive(behind)).spans();
            long last = spans.get(spans.size() - 1).toMicros();
            assertSame(
                    SteppedServer.restore(behind, last), past.floorEntry(last).getValue());
            assertThat(last >= safeMicros
                            || past.floorEntry(last)
                                    .getValue()
                                    .equals(past.floorEntry(safeMicros).getValue()))
                    .as("it has what it said")
                    .isTrue();
        }

        private void compareMoments(MemoryBucket whole, int count) {
            whole.fails = () -> false;
            Coverage coverage = Coverage.of(new Archive(whole));
            assertThat(coverage.flaws()).isEmpty();
            List<Long> times = List.copyOf(past.keySet());
            long end = coverage.spans().get(coverage.spans().size() - 1).toMicros();
            for (int i = 0; i < count; i++) {
                long moment = times.get(1 + random.nextInt(times.size() - 1)) + random.nextInt(3) - 1;
                if (moment > end
                        || coverage.spans().stream()
                                .anyMatch(span -> span.fromMicros() <= moment && moment <= span.toMicros())) {
                    assertSame(
                            SteppedServer.restore(whole, moment),
                            past.floorEntry(moment).getValue());
                    seen.add(inJobs.contains(moment) ? "moment in a job" : "moment");
                } else {
                    assertThatThrownBy(() -> SteppedServer.restore(whole, moment))
                            .hasMessageContaining("can be reached");
                    assertThat(weather == Weather.ROUGH || moment < clock.get() - policy.keepMicros())
                            .as("a moment is out of reach for a reason")
                            .isTrue();
                    seen.add(weather == Weather.ROUGH ? "gap" : "expiry");
                }
            }
        }

        /** A directory restored to a past moment takes over. The old server notices, and its history stays. */
        private void undoAndGoOn() {
            List<Coverage.Span> spans = Coverage.of(new Archive(bucket)).spans();
            Coverage.Span span = spans.get(weather == Weather.ROUGH ? random.nextInt(spans.size()) : spans.size() - 1);
            long moment = random.nextLong(span.fromMicros(), span.toMicros() + 1);
            try (SteppedServer next = new SteppedServer(SteppedServer.restore(bucket, moment), bucket, policy, clock)) {
                next.settle();
                past.put(clock.get(), past.floorEntry(moment).getValue());
                next.beforeCommand = () -> past.put(clock.get(), next.contents());
                new SteppedJobs(next.engine, random).janitorsRound();
                past.put(next.putUser(1), next.contents());
                next.settle();
                assertThatThrownBy(() -> server.shipper.sendCommits(false)).isInstanceOf(Foreign.class);
                assertSame(SteppedServer.restore(bucket, Restore.LATEST), next.contents());
                compareMoments(bucket, MOMENTS / 5);
                seen.add("undone history");
            }
        }

        private void assertSame(SimulatedDisk restored, Map<String, String> expected) {
            assertThat(SteppedServer.contents(restored).equals(expected))
                    .as("the restored tables equal the model")
                    .isTrue();
        }
    }
}
