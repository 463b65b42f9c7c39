package dev.rowan.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Job;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Owner;
import dev.rowan.engine.View;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** The drivers of jobs and the janitor, on the calling thread and by a clock that a test sets. */
public final class SteppedJobs {
    public long nowMillis = 1_000;

    /** The job that was opened last. */
    public long lastId;

    Owner owner = Owner.SERVER;

    private final Database database;
    private final Shop shop;
    private final Random random;
    private final Expiry expiry;

    public SteppedJobs(Database database, Random random) {
        this.database = database;
        this.random = random;
        this.shop = new Shop(database, random.nextLong(), () -> nowMillis, () -> {});
        this.expiry = new Expiry(shop, request -> CompletableFuture.completedFuture(run(request, false)));
    }

    /** Runs the command as a job, whatever its size; without one, a compaction. Null if the job was cancelled. */
    public Outcome run(Command command, boolean detached) {
        return run(command == null ? Request.compaction(null) : Request.of(command), detached);
    }

    /** As {@link #run} for a request that waits, but a small delete is not done in one piece either. */
    public Outcome runInSteps(Command command) {
        Request asked = Request.of(command);
        Job.Kind kind = asked.kind() == Job.Kind.DELETE ? Job.Kind.UPDATE : asked.kind();
        return run(new Request(kind, asked.table(), asked.ticket(), asked.command(), asked.work()), false);
    }

    /** What a server does four times a second. */
    public void expiryRound() {
        expiry.round();
    }

    private Outcome run(Request request, boolean detached) {
        lastId = Job.newId(nowMillis++, random);
        Job job = request.toJob(
                lastId, detached && request.kind() != Job.Kind.WRITE, shop.look(View::history), shop.driver());
        assertThat(database.submit(request.opening(job)).join()).isEqualTo(new Outcome.Accepted(lastId));
        return new Run(shop, job, owner).run(request.work());
    }

    /** What a server does within a second of starting. */
    public void janitorsRound() {
        new Janitor(shop, job -> false, (job, work) -> new Run(shop, job, Owner.SERVER).run(work)).round();
    }

    /** What a server does once a second. */
    public void trim() {
        new Trimming(shop).round();
    }

    public Job find(long id) {
        return shop.find(id);
    }
}
