package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Command;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.FormatTest;
import dev.rowan.engine.TestEngine;
import dev.rowan.log.RedoLog;
import dev.rowan.page.DataFile;
import dev.rowan.page.Header;
import dev.rowan.page.PageLimits;
import dev.rowan.page.Pager;
import dev.rowan.page.Snapshot;
import dev.rowan.table.Catalog;
import dev.rowan.table.Checker;
import dev.rowan.table.Column;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Plan;
import dev.rowan.table.Planner;
import dev.rowan.table.Precondition;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.RowScan;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.transfer.classic.ClassicReader;
import dev.rowan.tree.Caps;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * The decoders that we wrote, as targets for Jazzer ({@code .ci/fuzz}) and for {@link FuzzTest}. Whatever the input,
 * each may fail only in the way that its callers expect.
 */
public enum Decoder {
    /** The input edits a data file behind valid checksums. If the checker passes it, everything in it can be read. */
    PAGES {
        @Override
        void decode(byte[] input) {
            byte[] file = Fixed.FILE.clone();
            for (int at = 0; at + 2 < input.length; at += 3) {
                int offset = BigEndian.getU16(input, at) % file.length;
                file[offset] = input[at + 2];
                int start = offset / 512 * 512;
                BigEndian.putInt(
                        file, start, crc(new ByteWriter().putInt(offset / 512).put(file, start + 4, 508)));
            }
            try (Snapshot snapshot = Pager.inspect(
                    write(new SimulatedDisk(0), DataFile.NAME, file), "it", PageLimits.ofCache(0), null)) {
                if (Checker.run(snapshot).isEmpty()) {
                    Catalog.tables(snapshot).forEach(table -> readAll(snapshot, table));
                }
            }
        }

        @Override
        List<byte[]> samples() {
            return List.of(new byte[3], new byte[9]);
        }
    },
    /** The input is the records of a batch with a valid checksum, replayed over a database. */
    LOG {
        @Override
        void decode(byte[] input) {
            Throwable undecodable = catchThrowable(
                    () -> Command.decode(Arrays.copyOfRange(input, Math.min(4, input.length), input.length)));
            assertThat(undecodable instanceof MalformedBytesException || isExpected(undecodable))
                    .isTrue();
            SimulatedDisk disk = Fixed.DISK.afterKill();
            Header header = Pager.readHeader(disk.open(DataFile.NAME), "it");
            ByteWriter body = new ByteWriter()
                    .putInt(24 + input.length)
                    .putLong(header.logSegment())
                    .putLong(header.sequence() + 1)
                    .put(input);
            int checksum = crc(new ByteWriter()
                    .putLong(header.logSalt())
                    .putLong(Disk.SECTOR_BYTES)
                    .put(body.toArray()));
            DiskFile log = disk.open(RedoLog.fileName(header.logSegment()));
            log.truncate(Disk.SECTOR_BYTES);
            log.write(
                    Disk.SECTOR_BYTES,
                    new ByteWriter().putInt(checksum).put(body.toArray()).toArray(),
                    0,
                    4 + body.size());
            DataDirectory.check(disk, TestEngine.settings(512, 1 << 20));
        }

        @Override
        List<byte[]> samples() {
            byte[] log = Fixed.DISK.contents("rowan.log.0");
            return IntStream.range(1, log.length / Disk.SECTOR_BYTES)
                    .map(batch -> batch * Disk.SECTOR_BYTES)
                    .mapToObj(at -> Arrays.copyOfRange(log, at + 24, at + BigEndian.getInt(log, at + 4)))
                    .toList();
        }
    },
    /** The input is a key and a value. A key that is read as a row's own gives the same row again. */
    ROWS {
        @Override
        void decode(byte[] input) {
            Row row = new Row(Fixed.TYPES);
            try {
                ByteReader in = new ByteReader(input);
                row.decode(in.getSized(), in.getSized());
            } catch (MalformedBytesException e) {
                return;
            }
            Row again = new Row(Fixed.TYPES).decode(row.key(), row.value());
            assertThat(RowJson.whole(Fixed.TYPES).write(again, new ByteWriter()).toArray())
                    .isEqualTo(RowJson.whole(Fixed.TYPES)
                            .write(row, new ByteWriter())
                            .toArray());
        }

        @Override
        List<byte[]> samples() {
            Row row = TestEngine.row(Fixed.TYPES, "a\0b", "2026-01-31", -7, 1.5, null, "2026-01-31T09:30:00Z");
            return List.of(
                    new ByteWriter().putSized(row.key()).putSized(row.value()).toArray());
        }
    },
    /** A token that is taken is one that we would give. */
    TOKENS {
        @Override
        void decode(byte[] input) {
            String token = new String(input, ISO_8859_1);
            assertThat(Fixed.PLAN.token(Fixed.PLAN.position(token))).isEqualTo(token);
        }

        @Override
        List<byte[]> samples() {
            return List.of(Fixed.PLAN.token(new byte[] {1, 2, 3}).getBytes(UTF_8));
        }
    },
    /** The input edits a classic file. One that inspection passes can be imported, unless its text is not UTF-8. */
    CLASSIC {
        @Override
        void decode(byte[] input) {
            byte[] file = ClassicFileTest.twoLeaves(input.length % 2 == 0).array();
            for (int at = 0; at + 2 < input.length; at += 3) {
                file[(input[at] & 0xFF) % 3 * 4096 + (input[at + 1] & 0xFF) * (input[at] < 0 ? 16 : 1)] = input[at + 2];
            }
            ClassicReader.Report report = ClassicFileTest.inspect(file);
            assertThat(Read.of(file, null, Read.PLAIN).rows()).hasSize((int) report.rows());
            assertThat(report.problems()).isEmpty();
        }

        @Override
        List<byte[]> samples() {
            return List.of(new byte[] {0, 6, 1}, new byte[] {1, 10, 2, 0, 14, 1});
        }
    },
    /** The input is a file to import, and a JSON request. */
    FILES {
        @Override
        void decode(byte[] input) {
            assertThat(catchThrowable(() -> Read.of(input, Fixed.TYPES, Read.PLAIN)))
                    .matches(Decoder::isExpected);
            assertThat(catchThrowable(
                            () -> JsonRequests.insert(input, Fixed.TABLE, OnConflict.MERGE, Precondition.NONE)))
                    .matches(Decoder::isExpected);
            assertThat(catchThrowable(() -> Definitions.readTable(input))).matches(Decoder::isExpected);
            assertThat(catchThrowable(() -> Definitions.readConfiguration(input)))
                    .matches(Decoder::isExpected);
            for (Column column : Fixed.TABLE.schema().columns()) {
                assertThat(catchThrowable(() -> Definitions.readChange(input, column)))
                        .matches(Decoder::isExpected);
            }
            Read.of(input, null, Read.PLAIN);
        }

        @Override
        List<byte[]> samples() {
            return Stream.of(
                            "Title\n\nname;day;n;f;b;at;j\n\"a\"\"\";25.01.2026;1.200;-1,5e+3;yes;3 Feb 2026 1:02 PM +01:00;[1]\n",
                            "name,day,f\n'=a,1/25/2026,\"1,200.5\"\r\n,,\r\nb,2026-01-31,.5",
                            "{\"name\":\"a\\u00e9\",\"day\":\"2026-01-31\",\"n\":1e2,\"j\":{\"a\":[null]}}",
                            "{\"name\":\"t\",\"key\":[\"a\"],\"columns\":[{\"name\":\"a\",\"type\":\"integer\",\"min\":0}]}",
                            "{\"rows\":[{\"name\":\"a\",\"day\":\"2026-01-31\"}],\"next\":null}")
                    .map(text -> text.getBytes(UTF_8))
                    .toList();
        }
    };

    abstract void decode(byte[] input);

    /** Inputs to start from. */
    abstract List<byte[]> samples();

    /** Jazzer's entry point. */
    public static void fuzzerTestOneInput(byte[] input) {
        valueOf(System.getenv("DECODER")).fuzz(input);
    }

    /** Writes a decoder's samples into a folder. */
    public static void main(String[] arguments) throws IOException {
        for (byte[] sample : valueOf(System.getenv("DECODER")).samples()) {
            Files.write(Path.of(arguments[0], "sample" + Arrays.hashCode(sample)), sample);
        }
    }

    void fuzz(byte[] input) {
        try {
            decode(input);
        } catch (Refusal | CannotOpenException e) {
            assertThat(e.getMessage()).isNotBlank();
        }
    }

    private static boolean isExpected(Throwable failure) {
        if (failure != null && !(failure instanceof Refusal)) {
            throw new AssertionError(failure);
        }
        return true;
    }

    private static void readAll(Snapshot snapshot, Table table) {
        for (RowScan scan = Planner.select(snapshot, table, List.of(), Schema.NO_COLUMN, true)
                        .open(snapshot, null);
                scan.next(); ) {
            RowJson.whole(table.schema()).write(scan.row(), new ByteWriter());
        }
    }

    private static DiskFile write(Disk disk, String name, byte[] bytes) {
        DiskFile file = disk.create(name);
        file.write(0, bytes, 0, bytes.length);
        return file;
    }

    private static int crc(ByteWriter bytes) {
        CRC32C crc = new CRC32C();
        crc.update(bytes.toArray());
        return (int) crc.getValue();
    }

    /** What every run starts from. */
    private static final class Fixed {
        static final SimulatedDisk DISK = FormatTest.version1();
        static final byte[] FILE = DISK.contents(DataFile.NAME);
        static final Schema TYPES = TestEngine.schema(
                "t",
                List.of("name", "day"),
                Caps.NONE,
                "name:text",
                "day:date",
                "n:integer?",
                "f:float?",
                "b:boolean?",
                "at:timestamp?",
                "j:json?");
        static final Table TABLE = new Table(1, TYPES, null, List.of());
        static final Plan PLAN = Planner.anyOrder(TABLE, List.of());
    }
}
