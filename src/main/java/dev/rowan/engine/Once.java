package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Refusal;

/** Applies a command unless its ticket has been seen, and keeps the outcome in the same transaction. */
public record Once(Ticket ticket, Command command) implements Command {
    /** Stands in for a command that was refused and undone, so that the refusal is what a repeat gets. */
    record Refuse(Refusal refusal) implements Command {
        @Override
        public Outcome apply(Workspace workspace) {
            return new Outcome.Refused(refusal);
        }

        @Override
        public void encode(ByteWriter out) {
            refusal.encode(Tag.REFUSE.start(out));
        }
    }

    @Override
    public Outcome apply(Workspace workspace) {
        Outcome outcome =
                Receipts.find(workspace.transaction(), workspace.transaction().formatVersion(), ticket);
        if (outcome == null) {
            outcome = command.apply(workspace);
            Receipts.store(workspace, ticket, outcome);
        }
        return outcome;
    }

    @Override
    public Command bare() {
        return command.bare();
    }

    @Override
    public boolean fitsLog() {
        return command.fitsLog();
    }

    @Override
    public int formatVersion() {
        return command.formatVersion();
    }

    @Override
    public boolean dryRun() {
        return command.dryRun();
    }

    @Override
    public void encode(ByteWriter out) {
        ticket.encode(Tag.ONCE.start(out));
        command.encode(out);
    }
}
