package dev.rowan.engine;

import dev.rowan.table.OnConflict;
import dev.rowan.table.Precondition;
import dev.rowan.table.Reference;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.TableSettings;
import dev.rowan.tree.Caps;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tables of an integer id and a parent's id, and the commands that tests send them. */
public final class Families {
    private Families() {}

    public static Schema schema(String name, String parent, Reference.OnDelete onDelete) {
        return orphans(name).with(List.of(reference(name, parent, onDelete)), TableSettings.NONE);
    }

    /** Without the reference. */
    public static Schema orphans(String name) {
        return TestEngine.schema(name, List.of("id"), Caps.NONE, "id:integer", "parent_id:integer?");
    }

    public static Reference reference(String from, String to, Reference.OnDelete onDelete) {
        return new Reference("parent", List.of("parent_id"), to, onDelete, from);
    }

    public static Stream<Object[]> rows(int from, int to, IntFunction<Integer> parent) {
        return IntStream.range(from, to).mapToObj(id -> new Object[] {id, parent.apply(id)});
    }

    public static Command insert(Table table, int from, int to, IntFunction<Integer> parent) {
        return TestEngine.insert(table, OnConflict.REPLACE, rows(from, to, parent));
    }

    public static Import importing(Table table, int from, int to, IntFunction<Integer> parent) {
        return TestEngine.importing(table.schema(), table.id(), OnConflict.REPLACE, rows(from, to, parent));
    }

    public static Operation deleting(Table table, int id) {
        return Operation.delete(table, TestEngine.row(table.schema(), id).key(), Precondition.NONE);
    }

    public static Command delete(Table table, int id) {
        return new RowChange.Write(deleting(table, id));
    }

    public static Command put(Table table, int id, Integer parent) {
        return new RowChange.Write(TestEngine.put(table, id, parent));
    }
}
