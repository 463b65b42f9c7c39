package dev.rowan.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.job.SteppedJobs;
import dev.rowan.table.Catalog;
import dev.rowan.table.Code;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Row;
import dev.rowan.table.Table;
import dev.rowan.tree.Caps;
import dev.rowan.tree.Cursor;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ReceiptsTest {
    private static final String SECRET = "a secret of the row";

    private final TestEngine db = new TestEngine();
    private final SteppedJobs jobs = new SteppedJobs(db.engine, new Random(0));

    @AfterEach
    void check() {
        db.close();
    }

    @Test
    void aWideTablesSchemaIsKeptOnce() {
        String[] columns = IntStream.range(0, 60)
                .mapToObj(n -> "a_column_named_" + n + (n == 0 ? ":integer" : ":integer?"))
                .toArray(String[]::new);
        Table wide = db.create(TestEngine.schema("wide", List.of("a_column_named_0"), Caps.NONE, columns));
        IntStream.range(0, 1_000)
                .forEach(id -> db.apply(once("key " + id, new RowChange.Write(TestEngine.put(wide, id)))));
        try (View view = db.engine.read()) {
            assertThat(view.pages().space().pages()).isLessThan(70);
            assertThat(((Outcome.OneRow) view.receipt(ticket("key 7", 0)))
                            .schema()
                            .columns())
                    .isEqualTo(wide.schema().columns());
        }
    }

    @ParameterizedTest(name = "{0} receipts")
    @ValueSource(ints = {3, 1_000})
    void aDroppedTablesRowsLeaveThemWhileARepeatStillAppliesNothing(int count) {
        Table users = db.table("users");
        IntStream.range(0, count)
                .forEach(
                        id -> db.apply(once("key " + id, new RowChange.Write(TestEngine.put(users, id, "u", SECRET)))));
        db.apply(new SchemaChange.DropTable("users"));
        jobs.janitorsRound();
        try (View view = db.engine.read()) {
            assertThat(new String(TestEngine.backup(view), ISO_8859_1).contains(SECRET))
                    .isFalse();
        }
        Table namesake = db.create(users.schema());
        Outcome.OneRow repeat =
                (Outcome.OneRow) db.apply(once("key 2", new RowChange.Write(TestEngine.put(namesake, 2, "u", SECRET))));
        assertThat(TestEngine.text(new Row(repeat.schema())
                        .decode(repeat.row().key(), repeat.row().value())))
                .isEqualTo("2");
        assertThat(db.rows("users")).isEmpty();
    }

    @Test
    void theyExpireWithAllThatTheyReferToThoughNothingIsWritten() {
        Table users = db.table("users");
        IntStream.range(0, 300)
                .forEach(id -> db.apply(once("key " + id, new RowChange.Write(TestEngine.put(users, id, "u", "e")))));
        db.apply(once("batch", TestEngine.batch(TestEngine.put(users, 1, "u", "e"))));
        jobs.nowMillis = Ticket.KEEP_MILLIS;
        jobs.janitorsRound();
        try (View view = db.engine.read()) {
            assertThat(view.receipt(ticket("key 0", 0))).isNotNull();
        }
        jobs.nowMillis++;
        jobs.janitorsRound();
        try (View view = db.engine.read()) {
            assertThat(new Cursor(view.pages(), Catalog.SYSTEM).first()).isFalse();
        }
    }

    @Test
    void anotherRequestMayTakeOverTheKeyOfARefusedOneAndOfNoOther() {
        Table users = db.table("users");
        Command missing = new RowChange.Write(
                Operation.delete(users, TestEngine.row(users.schema(), 1).key(), Precondition.NONE));
        Command put = new RowChange.Write(TestEngine.put(users, 1, "u", "e"));
        assertThat(Stream.of(
                                new Once(ticket("key", 1), missing),
                                new Once(ticket("key", 2), put),
                                new Once(ticket("key", 1), missing))
                        .map(db::submit)
                        .map(TestEngine::code))
                .containsExactly(Code.NOT_FOUND, null, Code.IDEMPOTENCY_MISMATCH);
    }

    @Test
    void oneTooLargeToReadBackRefusesItsWriteAndHaltsNothing() {
        Table users = db.table("users");
        Import small = TestEngine.importing(
                users.schema(), users.id(), OnConflict.ERROR, Stream.<Object[]>of(new Object[] {1, "u", "e"}));
        List<String> notes = Collections.nCopies(65, "n".repeat(1 << 20));
        Import wordy = new Import(
                small.schema(), small.tableId(), small.onConflict(), small.rows(), Long.MAX_VALUE, notes, false);
        assertThat(TestEngine.code(db.submit(once("key", wordy)))).isEqualTo(Code.TOO_LARGE);
        assertThat(db.rows("users")).isEmpty();
        db.apply(once("other", small));
    }

    private static Ticket ticket(String key, int request) {
        byte[] digest = new byte[20];
        digest[0] = (byte) request;
        return Ticket.of(key, digest, 0);
    }

    private static Command once(String key, Command command) {
        return new Once(ticket(key, 0), command);
    }
}
