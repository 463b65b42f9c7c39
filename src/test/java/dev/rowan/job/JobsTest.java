package dev.rowan.job;

import static dev.rowan.job.JobFixture.named;
import static dev.rowan.job.JobFixture.schema;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Command;
import dev.rowan.engine.Import;
import dev.rowan.engine.Job;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.JobRecords;
import dev.rowan.engine.Once;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.Ticket;
import dev.rowan.engine.View;
import dev.rowan.table.Code;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.OnConflict;
import dev.rowan.table.RowSource;
import dev.rowan.table.Table;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** With real threads. A job is stopped in the middle by rows that stop coming. */
class JobsTest {
    private static final int ROWS = 20_000;

    private final TestEngine db = new TestEngine(new SimulatedDisk(0), TestEngine.settings(512, 128 << 10));
    private final Jobs jobs = new Jobs(db.engine);
    private final Table table = db.create(schema("t"));
    private final CompletableFuture<Boolean> stalled = new CompletableFuture<>();
    private final CompletableFuture<Boolean> resumed = new CompletableFuture<>();

    @AfterEach
    void check() {
        resumed.complete(true);
        jobs.close();
        db.close();
    }

    @Test
    void aShortCommandIsNoJobAndALongOneIs() {
        await(submit(TestEngine.importing(table.schema(), table.id(), OnConflict.ERROR, named(0, 10, id -> "n"))));
        assertThat(ended()).isEmpty();
        await(submit(TestEngine.importing(table.schema(), table.id(), OnConflict.ERROR, named(10, ROWS, id -> "n"))));
        await(submit(new SchemaChange.CreateIndex("t", JobFixture.BY_NAME)));
        await(submit(JobFixture.deleteBelow(table, ROWS / 2)));
        assertThat(ended())
                .extracting(Job::kind)
                .containsExactlyInAnyOrder(Job.Kind.IMPORT, Job.Kind.INDEX, Job.Kind.DELETE);
        assertThat(db.rows("t")).hasSize(ROWS / 2);
    }

    @Test
    void itsTablesWritersWaitInABoundedQueueAndOthersDoNot() {
        CompletableFuture<Outcome> job = submit(stallingImport());
        await(stalled);
        List<CompletableFuture<Outcome>> writes = IntStream.range(0, 1_030)
                .mapToObj(id -> submit(new RowChange.Write(TestEngine.put(table, id, "later"))))
                .toList();
        assertThat(await(submit(new RowChange.Write(TestEngine.put(db.table("users"), 1, "u", "e")))))
                .isInstanceOf(Outcome.OneRow.class);
        Eventually.holds(
                "the surplus is refused",
                () -> writes.stream().filter(CompletableFuture::isDone).count() == 6);
        assertThat(List.of(jobs.running(), jobs.waiting())).containsExactly(1, 1_024);
        resumed.complete(true);
        assertThat(await(job)).isInstanceOf(Outcome.Imported.class);
        assertThat(writes.stream().map(JobsTest::await).map(TestEngine::code).filter(Objects::nonNull))
                .hasSize(6)
                .containsOnly(Code.NOT_APPLIED);
        assertThat(db.rows("t"))
                .hasSize(ROWS)
                .filteredOn(row -> row.endsWith("later"))
                .hasSize(1_024);
    }

    @Test
    void aCancelledJobAppliesNothingTellsItsRequestAndFreesItsKey() {
        Ticket ticket = Ticket.of("key", new byte[20], System.currentTimeMillis());
        CompletableFuture<Outcome> job = submit(new Once(ticket, stallingImport()));
        await(stalled);
        CompletableFuture<Outcome> write = submit(new RowChange.Write(TestEngine.put(table, 1, "later")));
        try (View view = db.engine.read()) {
            db.apply(new JobCommand.Cancel(view.holdOn("t").job(), System.currentTimeMillis()));
        }
        assertThat(await(write)).as("it need not wait for the driver").isInstanceOf(Outcome.OneRow.class);
        resumed.complete(true);
        assertThat(TestEngine.code(await(job))).isEqualTo(Code.CANCELLED);
        assertThat(db.rows("t")).containsExactly("1|later");
        try (View view = db.engine.read()) {
            assertThat(view.receipt(ticket)).isNull();
        }
    }

    @Test
    void aRepeatJoinsTheRunningJob() {
        Ticket ticket = Ticket.of("key", new byte[20], System.currentTimeMillis());
        CompletableFuture<Outcome> first = submit(new Once(ticket, stallingImport()));
        await(stalled);
        CompletableFuture<Outcome> repeat = submit(new Once(ticket, stallingImport()));
        Eventually.holds("the repeat waits", () -> jobs.waiting() == 1);
        resumed.complete(true);
        assertThat(Stream.of(first, repeat, submit(new Once(ticket, stallingImport()))))
                .allMatch(reply -> ((Outcome.Imported) await(reply)).counts().inserted() == ROWS);
        assertThat(ended()).hasSize(1);
    }

    @Test
    void aDetachedRepeatOfAJobThatIsNotListedWaitsForItsResult() {
        Ticket ticket = Ticket.of("key", new byte[20], System.currentTimeMillis());
        Job unlisted =
                new Request(Job.Kind.WRITE, null, ticket, null, Work.COMPACTION).toJob(7, false, new UUID(0, 0), 0);
        CompletableFuture<Outcome> repeat = jobs.repeat(db.apply(new JobCommand.Open(unlisted, null)), ticket, true);
        assertThat(await(repeat)).isNotInstanceOf(Outcome.Accepted.class);
    }

    @Test
    void closingAnswersThoseWhoWait() {
        CompletableFuture<Outcome> job = submit(stallingImport());
        await(stalled);
        CompletableFuture<Outcome> write = submit(new RowChange.Write(TestEngine.put(table, 1, "later")));
        Eventually.holds("the write waits", () -> jobs.waiting() == 1);
        write.whenComplete((outcome, failure) -> resumed.complete(true));
        jobs.close();
        assertThat(Stream.of(job, write).map(JobsTest::await).map(TestEngine::code))
                .containsOnly(Code.NOT_APPLIED);
        assertThat(db.rows("t")).isEmpty();
    }

    /** As a route does. */
    private CompletableFuture<Outcome> submit(Command command) {
        return jobs.submit(command)
                .thenCompose(outcome -> outcome instanceof Outcome.Deferred deferred
                        ? jobs.whenFree(deferred.heldTable())
                                .thenCompose(refusal -> refusal == null
                                        ? submit(command)
                                        : CompletableFuture.completedFuture(new Outcome.Refused(refusal)))
                        : CompletableFuture.completedFuture(outcome));
    }

    private Import stallingImport() {
        Import file = TestEngine.importing(
                table.schema(), table.id(), OnConflict.ERROR, named(0, ROWS, id -> "n".repeat(60)));
        return file.withRows(() -> {
            RowSource rows = file.rows().get();
            return () -> {
                EncodedRow row = rows.next();
                if (row != null && row.origin() == ROWS / 2) {
                    stalled.complete(true);
                    await(resumed);
                }
                return row;
            };
        });
    }

    private List<Job> ended() {
        try (View view = db.engine.read()) {
            return JobRecords.ended(view.stored()).toList();
        }
    }

    private static <T> T await(CompletableFuture<T> future) {
        return future.copy().orTimeout(60, TimeUnit.SECONDS).join();
    }
}
