package dev.rowan.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.SimulatedDisk;
import dev.rowan.page.DataFile;
import dev.rowan.page.PageKind;
import dev.rowan.table.Catalog;
import dev.rowan.table.Code;
import dev.rowan.table.Filter;
import dev.rowan.table.Index;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.TableWriter;
import dev.rowan.table.Type;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Data that a release has written must open in every later one. The directory in the resources never changes. */
public class FormatTest {
    private static final List<String> FILES =
            List.of("rowan.db", "rowan.log.0", "rowan.log.1", "rowan.journal", "rowan.checkpoint.done");

    /** Pages of 512 bytes, of every kind, and a log of commands that they do not have yet. */
    public static SimulatedDisk version1() {
        SimulatedDisk disk = new SimulatedDisk(0);
        for (String name : FILES) {
            try (InputStream in = FormatTest.class.getResourceAsStream("/format-1/" + name)) {
                byte[] bytes = in.readAllBytes();
                disk.create(name).write(0, bytes, 0, bytes.length);
                disk.open(name).sync();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        disk.syncDirectory();
        return disk;
    }

    @Test
    void theFixtureHoldsEveryKindOfPageAndAnUnreplayedLog() {
        byte[] file = version1().contents(DataFile.NAME);
        assertThat(IntStream.range(0, file.length / 512)
                        .mapToObj(page -> PageKind.of(Arrays.copyOfRange(file, page * 512, page * 512 + 512))))
                .contains(PageKind.values());
        assertThat(new String(file, ISO_8859_1)).doesNotContain("patched");
    }

    @Test
    void version1OpensWhole() {
        try (TestEngine db = new TestEngine(version1(), TestEngine.settings(4096, 1 << 20));
                View view = db.engine.read()) {
            assertThat(Catalog.tables(view.pages())).extracting(Table::name).containsExactly("tiny", "types", "users");
            assertThat(db.rows("tiny")).containsExactly("1", "2", "3", "4", "5");
            assertThat(db.rows("types"))
                    .containsExactly(
                            "a\0é|2026-01-31|-9223372036854775808|-1.5|true|1969-12-31T23:59:59.999999Z|{\"a\":[1.10]}|"
                                    + "x".repeat(1_200) + "|null",
                            "b|0001-01-01|null|null|null|null|null|null|null");
            assertThat(db.rows("users"))
                    .hasSize(19)
                    .startsWith("1|patched|person1@example.com", "3|user3|person3@example.com")
                    .endsWith("20|user20|person20@example.com", "61|imported|e");
            assertThat(view.table("users").schema().columns())
                    .isEqualTo(Schema.classic("users").columns());
            assertThat(view.table("types").schema().indexes())
                    .containsExactly(new Index("by_f", List.of("f", "b"), false));
            assertThat(Stream.of("refused", "defined", "dropped", "row", "counts", "imported", "deleted", "results")
                            .map(key -> view.receipt(Ticket.of(key, new byte[20], 1_000))
                                    .getClass()
                                    .getSimpleName()))
                    .containsExactly(
                            "Refused", "Defined", "Dropped", "OneRow", "Counts", "Imported", "Deleted", "Results");
        }
    }

    @Test
    void enumsThatAreStoredByPositionGrowOnlyAtTheirEnds() {
        assertStartsWith(PageKind.values(), "HEADER LEAF INTERNAL OVERFLOW FREE");
        assertStartsWith(Type.values(), "INTEGER FLOAT TEXT BOOLEAN DATE TIMESTAMP JSON");
        assertStartsWith(OnConflict.values(), "ERROR IGNORE REPLACE MERGE");
        assertStartsWith(Filter.Op.values(), "EQ NE GT GTE LT LTE PREFIX IN IS_NULL NOT_NULL");
        assertStartsWith(Operation.Kind.values(), "INSERT PATCH DELETE");
        assertStartsWith(TableWriter.Effect.values(), "INSERTED UPDATED IGNORED DELETED");
        assertStartsWith(Outcome.Tag.values(), "REFUSED DEFINED DROPPED ONE_ROW COUNTS IMPORTED DELETED RESULTS");
        assertStartsWith(
                Command.Tag.values(),
                "CREATE_TABLE DROP_TABLE ADD_COLUMN CREATE_INDEX DROP_INDEX WRITE BATCH INSERT DELETE_WHERE IMPORT ONCE REFUSE STAGE_PART STAGE_COMMIT STAGE_DISCARD");
        assertStartsWith(
                Code.values(),
                "MALFORMED BAD_PARAMETER UNAUTHORIZED FORBIDDEN NOT_FOUND METHOD_NOT_ALLOWED DUPLICATE_KEY ALREADY_EXISTS PRECONDITION_FAILED"
                        + " TOO_LARGE INVALID_ROW INVALID_SCHEMA INVALID_FILE AMBIGUOUS IDEMPOTENCY_MISMATCH CORRUPT INTERNAL NOT_APPLIED OUTCOME_UNKNOWN DISK_FULL");
    }

    private static void assertStartsWith(Enum<?>[] values, String names) {
        assertThat(Stream.of(values).map(Enum::name)).startsWith(names.split(" "));
    }
}
