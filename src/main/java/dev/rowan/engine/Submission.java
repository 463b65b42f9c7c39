package dev.rowan.engine;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A command on its way through the engine. The submitting thread encodes it; the engine thread does the rest. */
final class Submission {
    /** How long the command may take, and whether it counts. */
    enum Terms {
        UNLIMITED,
        BRIEF,
        /** As brief, but undone in any case. */
        TRIAL
    }

    /** As it is applied and logged: with its time, if it has one. */
    final Command timed;

    final Command command;
    final Terms terms;

    /** Its number if a Raft log has ordered it, and else 0. */
    final long sequence;

    /** Null if the command is too large for the redo log, or is in a Raft log instead. */
    final byte @Nullable [] record;

    final CompletableFuture<Outcome> reply = new CompletableFuture<>();

    /** Decided, but not to be told until it is durable. */
    @Nullable
    Outcome outcome;

    long workNanos;
    private boolean retried;

    Submission(Command command, long sequence) {
        this(command, sequence, Terms.UNLIMITED);
    }

    Submission(Command command, long sequence, Terms terms) {
        this.timed = command;
        this.command = Timed.bare(command);
        this.terms = terms;
        this.sequence = sequence;
        this.record = sequence == 0 && terms != Terms.TRIAL && command.fitsLog() ? command.toBytes() : null;
    }

    /** Its bytes, if it has any. A replica's are encoded again. */
    byte @Nullable [] bytes() {
        return record == null && command.fitsLog() ? timed.toBytes() : record;
    }

    boolean isUndone() {
        return terms == Terms.TRIAL || command.dryRun();
    }

    /** True once, after it has met a full disk. */
    boolean deservesRetry() {
        boolean first = !retried
                && outcome instanceof Outcome.Refused refused
                && refused.refusal().code() == Code.DISK_FULL;
        retried |= first;
        return first;
    }

    CompletableFuture<Attempt> attempt() {
        return reply.thenApply(answer -> new Attempt(answer, workNanos));
    }

    void refuse(Refusal refusal) {
        reply.complete(new Outcome.Refused(refusal));
    }
}
