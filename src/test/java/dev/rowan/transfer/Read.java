package dev.rowan.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Import;
import dev.rowan.engine.TestEngine;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** What the importer makes of a file, without an engine. */
record Read(Schema schema, List<String> rows, List<String> notes) {
    static final ImportOptions PLAIN = options(null, null, null);

    static ImportOptions options(Charset encoding, Character decimal, DateOrder order) {
        return new ImportOptions(OnConflict.ERROR, false, List.of(), null, encoding, null, decimal, order, false);
    }

    /** The table is null if the file is to define it. */
    static Read of(byte[] file, Schema table, ImportOptions options) {
        Scratch scratch = new Scratch(new SimulatedDisk(0));
        try (Spool upload = new Spool(scratch, 64);
                Importer importer = new Importer(scratch, 1 << 20, options)) {
            upload.append(file, 0, file.length);
            Import command =
                    importer.prepare(upload, "t", table == null ? null : new Table(1, table, null, List.of()), 4096);
            Row row = new Row(command.schema());
            List<String> rows = Stream.generate(command.rows().get()::next)
                    .takeWhile(Objects::nonNull)
                    .map(encoded -> TestEngine.text(row.decode(
                            requireNonNullElse(encoded.key(), new byte[] {-128, 0, 0, 0, 0, 0, 0, 0}),
                            encoded.value())))
                    .toList();
            return new Read(command.schema(), rows, command.notes());
        }
    }

    static Read of(String file, Schema table) {
        return of(file.getBytes(UTF_8), table, PLAIN);
    }

    static Refusal refusal(byte[] file, Schema table) {
        Refusal refusal = catchThrowableOfType(Refusal.class, () -> of(file, table, PLAIN));
        assertThat(refusal).as("the refusal").isNotNull();
        return refusal;
    }

    List<String> types() {
        return schema.columns().stream().map(column -> column.type().label()).toList();
    }
}
