package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.table.OnConflict;
import dev.rowan.transfer.classic.ClassicReader;
import dev.rowan.transfer.classic.ClassicWriter;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ClassicFileTest {
    private static final int PAGE = 4096;

    /** A root over two leaves, built from the formats' own offsets. */
    static ByteBuffer twoLeaves(boolean course) {
        ByteBuffer file = ByteBuffer.allocate(3 * PAGE).order(course ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        file.put(1, (byte) 1).putInt(6, 1).putInt(10, 2).putInt(14, 1).putInt(18, 7);
        for (int page = 1; page <= 2; page++) {
            file.put(page * PAGE, (byte) 1)
                    .putInt(page * PAGE + 6, 7)
                    .putInt(page * PAGE + 10, course || page == 2 ? 0 : 2);
            for (int i = 0; i < 7; i++) {
                cell(
                        file,
                        page * PAGE + (course ? 10 + i * 295 : 14 + i * 297),
                        (page - 1) * 7 + i + 1,
                        course ? 32 : 33);
            }
        }
        return file;
    }

    @ParameterizedTest
    @EnumSource(names = {"TUTORIAL", "COURSE"})
    void aTableIsWrittenByteForByteAndReadBack(Format format) {
        byte[] expected = twoLeaves(format == Format.COURSE).array();
        try (TestEngine db = new TestEngine()) {
            db.apply(TestEngine.insert(
                    db.table("users"),
                    OnConflict.ERROR,
                    IntStream.rangeClosed(1, 14).mapToObj(id -> new Object[] {id, "u", "e"})));
            try (View view = db.engine.read()) {
                Feed feed = new ClassicWriter(view.pages(), view.table("users"), format);
                ByteWriter file = new ByteWriter();
                assertThat(List.of(feed.writeNext(file), feed.writeNext(file), feed.writeNext(file)))
                        .containsExactly(true, true, false);
                assertThat(file.toArray()).isEqualTo(expected);
            }
            assertThat(Read.of(expected, null, Read.PLAIN).rows()).isEqualTo(db.rows("users"));
        }
    }

    @Test
    void theEarlyLayoutIsReadThroughItsGarbage() {
        ByteBuffer file = ByteBuffer.wrap("?".repeat(PAGE).getBytes(UTF_8)).order(ByteOrder.LITTLE_ENDIAN);
        cell(file.put(0, (byte) 1).put(1, (byte) 1).putInt(6, 1), 10, 5, 33);
        assertThat(inspect(file.array()).layout()).isEqualTo("early tutorial");
        assertThat(Read.of(file.array(), null, Read.PLAIN).rows()).containsExactly("5|u|e");
    }

    @ParameterizedTest(name = "{3}")
    @CsvSource(delimiter = '~', textBlock = """
            0 ~ 14 ~ 0  ~ page 0: it points to page 0, which was reached already
            0 ~ 10 ~ 99 ~ page 0: it points to page 99, past the end
            0 ~ 10 ~ 99 ~ page 2: no node leads to it
            0 ~ 18 ~ 3  ~ page 1: key 4 is out of order
            1 ~ 2  ~ 2  ~ page 1: its parent pointer is 2
            1 ~ 6  ~ 14 ~ page 1: it counts 14 keys
            1 ~ 10 ~ 1  ~ page 1: its next leaf is 1
            1 ~ 14 ~ 5  ~ page 1: its keys are out of order: 2 follows 5
            1 ~ 18 ~ 9  ~ page 1: the cell with key 1 holds a row with id 9
            2 ~ 0  ~ 7  ~ page 2: its type is 7
            2 ~ 1  ~ 1  ~ page 2: it is not the root
            2 ~ 10 ~ 1  ~ page 2: it is the last leaf
            """)
    void eachBrokenRuleIsNamedWithItsPage(int page, int offset, int value, String problem) {
        byte[] file = twoLeaves(false).putInt(page * PAGE + offset, value).array();
        assertThat(inspect(file).problems()).anyMatch(found -> found.startsWith(problem));
        assertThat(Read.refusal(file, null).detail()).contains("broken", "inspect");
    }

    @Test
    void aCutFileSaysWhereItEnds() {
        assertThat(inspect(Arrays.copyOf(twoLeaves(true).array(), 2 * PAGE + 9))
                        .problems()
                        .get(0))
                .startsWith("page 2: the file ends 9 bytes into it");
    }

    static ClassicReader.Report inspect(byte[] file) {
        return new ClassicReader(
                        file.length,
                        (position, length) -> Arrays.copyOfRange(
                                file, (int) position, (int) Math.min(file.length, position + length)))
                .inspect(line -> {});
    }

    private static void cell(ByteBuffer file, int at, int id, int usernameBytes) {
        file.putInt(at, id).putInt(at + 4, id).put(at + 8, new byte[] {'u', 0}).put(at + 8 + usernameBytes, new byte[] {
            'e', 0
        });
    }
}
