package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.query.Selection;
import java.util.List;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Applies a command for a caller who may change only some rows, and none in a table that has no scope here. */
@API(status = API.Status.INTERNAL)
public record Scoped(List<Scope> scopes, Command command) implements Envelope {
    /** The scopes that a command is applied under, or null if it is free. */
    public static @Nullable Scoped in(Command command) {
        Command inner = command instanceof Once once ? once.command() : command;
        return inner instanceof Scoped scoped ? scoped : null;
    }

    /** Another command of the same caller, such as a step of this one. */
    public Scoped around(Command other) {
        return new Scoped(scopes, other);
    }

    /** The rows that a write by filter comes to for this caller. */
    public Selection narrow(RowChange.ByFilter change) {
        return change.within(Permit.scopeOf(scopes, change.table()));
    }

    /** Refuses now, and not as the result of a job, a write by filter whose actions are not granted. */
    public Scoped vetted() {
        if (command instanceof RowChange.DeleteWhere delete) {
            narrow(delete.general());
        } else if (command instanceof RowChange.ByFilter change) {
            narrow(change);
        }
        return this;
    }

    @Override
    public Outcome apply(Workspace workspace) {
        workspace.restrictTo(scopes);
        return command.apply(workspace);
    }

    @Override
    public int formatVersion() {
        return Math.max(2, command.formatVersion());
    }

    @Override
    public void encode(ByteWriter out) {
        command.encode(Tag.SCOPED.start(out).putList(scopes, Scope::encode));
    }
}
