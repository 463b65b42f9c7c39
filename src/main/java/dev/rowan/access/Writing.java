package dev.rowan.access;

import dev.rowan.engine.Command;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.Scope;
import dev.rowan.engine.Scoped;
import dev.rowan.engine.View;
import dev.rowan.table.Action;
import dev.rowan.table.Table;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The database as one caller's write is parsed against it. It notes the tables that the parser opens, and the command
 * then carries the caller's rights on those to the engine thread. For one request.
 */
public final class Writing extends Reading {
    private final View whole;

    /** By name. A batch opens its tables again for each operation. */
    private final Map<String, Opened> opened = new LinkedHashMap<>();

    private record Opened(Table table, Rights rights) {}

    public Writing(Caller caller, View whole) {
        super(caller);
        this.whole = whole;
    }

    /** A new row of the table that it gives gets the match columns that it leaves out. */
    @Override
    public @Nullable Table show(Table table) {
        Opened known = opened.get(table.name());
        if (known == null) {
            Rights rights = caller.on(table.schema());
            if (rights.isNone()) {
                return null;
            }
            known = new Opened(new Table(table.id(), rights.presetting(), table.tree(), table.indexTrees()), rights);
            opened.put(table.name(), known);
        }
        return known.table;
    }

    /** The command as it may be submitted. A kind that is not known here is refused. */
    public Command permit(Command command) {
        Redefinition change = Redefinition.of(command, whole);
        if (change != null) {
            requireSchema(change.table());
            change.newlyReferred().forEach(this::requireSchemaOfOther);
            return change.keepingAccess();
        }
        if (command instanceof RowChange) {
            return new Scoped(scopes(), command);
        }
        if (command instanceof JobCommand.Cancel) {
            return command;
        }
        throw caller.denied("no grant allows this");
    }

    private List<Scope> scopes() {
        List<Scope> scopes = new ArrayList<>();
        opened.values().forEach(each -> scopes.add(each.rights.scope(each.table.ref())));
        return scopes;
    }

    private void requireSchema(String table) {
        if (!caller.isGranted(Action.SCHEMA, table)) {
            throw caller.denied("this caller is not granted schema on " + table);
        }
    }

    /** A reference can hold up the other table's deletes, and tells which keys it has. */
    private void requireSchemaOfOther(String table) {
        requireSchema(whole.through(this).table(table).name());
    }
}
