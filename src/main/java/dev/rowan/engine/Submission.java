package dev.rowan.engine;

import dev.rowan.table.Refusal;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A command on its way through the engine. The submitting thread encodes it; the engine thread does the rest. */
final class Submission {
    final Command command;

    /** Its number if a Raft log has ordered it, and else 0. */
    final long sequence;

    /** Null if the command is too large for the redo log, or is in a Raft log instead. */
    final byte @Nullable [] record;

    final CompletableFuture<Outcome> reply = new CompletableFuture<>();

    /** Decided, but not to be told until it is durable. */
    @Nullable
    Outcome outcome;

    Submission(Command command, long sequence) {
        this.command = command;
        this.sequence = sequence;
        this.record = sequence == 0 && command.fitsLog() ? command.toBytes() : null;
    }

    void refuse(Refusal refusal) {
        reply.complete(new Outcome.Refused(refusal));
    }
}
