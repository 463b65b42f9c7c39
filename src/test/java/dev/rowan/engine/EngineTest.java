package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.Disk;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.table.Catalog;
import dev.rowan.table.Code;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Table;
import dev.rowan.tree.Caps;
import dev.rowan.tree.Cursor;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EngineTest {
    private static final long DAY_MILLIS = Ticket.KEEP_MILLIS;

    private final TestEngine db = new TestEngine();
    private final Table users = db.table("users");

    @AfterEach
    void check() {
        db.close();
    }

    @Test
    void aGroupSharesOneSyncAndARefusalInItDisturbsNobody() {
        List<CompletableFuture<Outcome>> group = new CopyOnWriteArrayList<>();
        AtomicInteger syncs = new AtomicInteger();
        db.disk.before = step -> {
            if (step == SimulatedDisk.Step.SYNC && syncs.incrementAndGet() == 1) {
                Stream.of(insert(2), insert(3, 4, 1), insert(4))
                        .forEach(command -> group.add(db.engine.submit(command)));
            } else if (step == SimulatedDisk.Step.SYNC && syncs.get() == 2) {
                assertThat(group)
                        .as("no reply before the sync, not even a refusal")
                        .noneMatch(CompletableFuture::isDone);
            }
        };
        db.apply(insert(1));
        assertThat(group.stream().map(CompletableFuture::join).map(TestEngine::code))
                .containsExactly(null, Code.DUPLICATE_KEY, null);
        assertThat(db.rows("users")).containsExactly("1|u|e", "2|u|e", "4|u|e");
        assertThat(syncs).hasValue(2);
    }

    @Test
    void aFullQueueRefusesInsteadOfGrowing() {
        CompletableFuture<Long> refused = new CompletableFuture<>();
        db.disk.before = step -> {
            if (!refused.isDone()) {
                refused.complete(IntStream.range(1, 4_100)
                        .mapToObj(id -> db.engine.submit(insert(id)))
                        .filter(CompletableFuture::isDone)
                        .filter(reply -> TestEngine.code(reply.join()) == Code.NOT_APPLIED)
                        .count());
            }
        };
        db.apply(insert(0));
        assertThat(refused.join()).isEqualTo(3);
    }

    @Test
    void stoppingAnswersWhatIsQueuedAndEmptiesTheLog() {
        List<CompletableFuture<Outcome>> queued = IntStream.range(0, 500)
                .mapToObj(id -> db.engine.submit(insert(id)))
                .toList();
        db.engine.stopWriting();
        assertThat(queued).allMatch(reply -> reply.isDone() && TestEngine.code(reply.join()) == null);
        assertThat(TestEngine.code(db.submit(insert(500)))).isEqualTo(Code.NOT_APPLIED);
        assertThat(db.disk.contents("rowan.log.0").length + db.disk.contents("rowan.log.1").length)
                .isEqualTo(2 * Disk.SECTOR_BYTES);
    }

    @Test
    void concurrentRepeatsOfATicketApplyOnce() {
        Command assigned = new RowChange.Write(new Operation(
                Operation.Kind.INSERT,
                users.ref(),
                null,
                TestEngine.row(users.schema(), 0, "u", "e").value(),
                OnConflict.ERROR,
                Precondition.NONE));
        List<CompletableFuture<Outcome>> repeats = Stream.generate(() -> db.engine.submit(once("key", 0, assigned)))
                .limit(50)
                .toList();
        assertThat(repeats).allMatch(reply -> reply.join() instanceof Outcome.OneRow);
        assertThat(db.rows("users")).containsExactly("1|u|e");
    }

    @Test
    void aRefusalIsRepeatedEvenOnceItsCauseIsGone() {
        db.apply(insert(1));
        assertThat(TestEngine.code(db.submit(once("key", 0, insert(1))))).isEqualTo(Code.DUPLICATE_KEY);
        db.apply(new RowChange.DeleteWhere(users.ref(), List.of()));
        assertThat(TestEngine.code(db.submit(once("key", 0, insert(1))))).isEqualTo(Code.DUPLICATE_KEY);
    }

    @Test
    void receiptsLastADayAndThenLeaveTheFile() {
        IntStream.range(0, 300).forEach(id -> db.apply(once("old " + id, 0, insert(id))));
        assertThat(TestEngine.code(db.submit(once("old 7", DAY_MILLIS, insert(7)))))
                .isNull();
        assertThat(TestEngine.code(db.submit(once("old 7", DAY_MILLIS + 1, insert(7)))))
                .isEqualTo(Code.DUPLICATE_KEY);
        IntStream.range(300, 320).forEach(id -> db.apply(once("new " + id, DAY_MILLIS + 1, insert(id))));
        try (View view = db.engine.read()) {
            Cursor entries = new Cursor(view.pages(), Catalog.SYSTEM);
            int count = 0;
            for (boolean more = entries.first(); more; more = entries.next()) {
                count++;
            }
            assertThat(count).as("two entries for each live receipt").isEqualTo(2 * 21);
        }
    }

    @Test
    void rowsEncodedForADroppedTableNeverLandInItsNamesake() {
        db.apply(new SchemaChange.DropTable("users"));
        db.create(TestEngine.schema("users", List.of("name"), Caps.NONE, "name:text"));
        assertThat(TestEngine.code(db.submit(insert(1)))).isEqualTo(Code.NOT_APPLIED);
        assertThat(db.rows("users")).isEmpty();
    }

    private Command insert(int... ids) {
        return TestEngine.insert(
                users, OnConflict.ERROR, IntStream.of(ids).mapToObj(id -> new Object[] {id, "u", "e"}));
    }

    private static Command once(String key, long millis, Command command) {
        return new Once(Ticket.of(key, new byte[20], millis), command);
    }
}
