package dev.rowan.bench;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.LocalDisk;
import dev.rowan.engine.Command;
import dev.rowan.engine.Engine;
import dev.rowan.engine.Mark;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.Settings;
import dev.rowan.engine.View;
import dev.rowan.table.Column;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.Type;
import dev.rowan.tree.Caps;
import dev.rowan.tree.Cursor;
import java.nio.file.Path;
import java.util.List;

/** Writes go through the engine thread as commands. Reads use a cursor, as those of the other key-value stores do. */
final class EmbeddedRowan implements Embedded {
    /** Each of the two texts has a byte for its length. */
    private static final int VALUE_OVERHEAD = 2;

    private final Engine engine;
    private final Table table;

    EmbeddedRowan(Path folder) {
        engine = Engine.open(
                LocalDisk.open(folder), Settings.of(Settings.DEFAULT_PAGE_BYTES, (long) Lab.CACHE_MEBIBYTES << 20));
        List<Column> columns = List.of(
                Column.of("id", Type.INTEGER, false),
                Column.of("username", Type.TEXT, false),
                Column.of("email", Type.TEXT, false));
        apply(new SchemaChange.CreateTable(new Schema("t", columns, List.of("id"), Caps.NONE, List.of())));
        try (View view = engine.read()) {
            table = view.table("t");
        }
    }

    @Override
    public void commit(int[] ids) {
        Row row = new Row(table.schema());
        ByteWriter rows = new ByteWriter();
        for (int id : ids) {
            row.setNumber(0, id);
            row.setText(1, Rows.username(id));
            row.setText(2, Rows.email(id));
            new EncodedRow(row.key(), row.value(), 0).encode(rows);
        }
        apply(new RowChange.Insert(table.ref(), OnConflict.ERROR, rows.toArray()));
    }

    @Override
    public void checkpoint() {
        apply(new Mark());
    }

    @Override
    public long get(int[] ids) {
        try (View view = engine.read()) {
            Cursor cursor = new Cursor(view.pages(), table.tree());
            byte[] key = new byte[Long.BYTES];
            long sum = 0;
            for (int id : ids) {
                BigEndian.putLong(key, 0, id ^ Long.MIN_VALUE);
                sum += cursor.find(key) ? id + textBytes(cursor) : 0;
            }
            return sum;
        }
    }

    @Override
    public long scan() {
        try (View view = engine.read()) {
            Cursor cursor = new Cursor(view.pages(), table.tree());
            long sum = 0;
            for (boolean more = cursor.first(); more; more = cursor.next()) {
                sum += (BigEndian.getLong(cursor.keyBuffer(), 0) ^ Long.MIN_VALUE) + textBytes(cursor);
            }
            return sum;
        }
    }

    @Override
    public void close() {
        engine.close();
    }

    private static int textBytes(Cursor cursor) {
        cursor.loadValue();
        return cursor.valueEnd() - cursor.valueAt() - VALUE_OVERHEAD;
    }

    private void apply(Command command) {
        Lab.check(!(engine.submit(command).join() instanceof Outcome.Refused), "a refused command");
    }
}
