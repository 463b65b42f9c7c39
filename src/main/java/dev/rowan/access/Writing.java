package dev.rowan.access;

import dev.rowan.engine.Command;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.KeyRecords;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.Scope;
import dev.rowan.engine.Scoped;
import dev.rowan.engine.View;
import dev.rowan.table.Action;
import dev.rowan.table.Reference;
import dev.rowan.table.Table;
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
    private final Map<String, Table> opened = new LinkedHashMap<>();

    /** By id: those of the opened tables, and of the tables that their rows may refer to. */
    private final Map<Long, Scope> scopes = new LinkedHashMap<>();

    public Writing(Caller caller, View whole) {
        super(caller);
        this.whole = whole;
    }

    /** A new row of the table that it gives gets the match columns that it leaves out. */
    @Override
    public @Nullable Table show(Table table) {
        Table known = opened.get(table.name());
        if (known == null) {
            Rights rights = caller.on(table.schema());
            if (rights.isNone()) {
                return null;
            }
            known = new Table(table.id(), rights.presetting(), table.tree(), table.indexTrees());
            opened.put(table.name(), known);
            scopes.put(table.id(), rights.scope(table.ref()));
            table.schema().references().forEach(this::noteParent);
        }
        return known;
    }

    /** The command as it may be submitted. A kind that is not known here is refused. */
    public Command permit(Command command) {
        Redefinition change = Redefinition.of(command, whole);
        if (change != null) {
            requireSchema(change.table());
            change.newlyReferred().forEach(this::requireSchemaOfOther);
            requireUnclaimed(change.newName());
            return change.keepingAccess();
        }
        if (command instanceof RowChange) {
            return new Scoped(List.copyOf(scopes.values()), command).vetted();
        }
        if (command instanceof JobCommand.Cancel) {
            return command;
        }
        throw caller.denied("no grant allows this");
    }

    /** Without a match there, the caller may point at any of its rows. */
    private void noteParent(Reference reference) {
        Table parent = whole.table(reference.table());
        Rights rights = caller.on(parent.schema());
        if (rights.hasMatch()) {
            scopes.put(parent.id(), rights.scope(parent.ref()));
        }
    }

    private void requireSchema(String table) {
        if (!caller.isGranted(Action.SCHEMA, table)) {
            throw caller.denied("this caller is not granted schema on " + table);
        }
    }

    /** Or the caller could put a table of their own where another service is about to write. */
    private void requireUnclaimed(@Nullable String name) {
        if (name != null
                && !caller.isGranted(Action.SCHEMA, name)
                && KeyRecords.all(whole.stored())
                        .flatMap(key -> key.grants().stream())
                        .anyMatch(grant -> grant.table().equals(name))) {
            throw caller.denied(
                    "a key has a grant on the name " + name + ", so taking it needs schema on that name too");
        }
    }

    /** A reference can hold up the other table's deletes, and tells which keys it has. */
    private void requireSchemaOfOther(String table) {
        if (!caller.isGranted(Action.SCHEMA, table)) {
            requireSchema(whole.through(this).table(table).name());
        }
    }
}
