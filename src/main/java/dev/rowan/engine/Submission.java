package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Refusal;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A command on its way through the engine. The submitting thread encodes it; the engine thread does the rest. */
final class Submission {
    final Command command;

    /** Null if the command is too large for the log. */
    final byte @Nullable [] record;

    final CompletableFuture<Outcome> reply = new CompletableFuture<>();

    /** Decided, but not to be told until it is durable. */
    @Nullable
    Outcome outcome;

    Submission(Command command) {
        this.command = command;
        this.record = command.fitsLog() ? encode(command) : null;
    }

    void refuse(Refusal refusal) {
        reply.complete(new Outcome.Refused(refusal));
    }

    private static byte[] encode(Command command) {
        ByteWriter out = new ByteWriter(128);
        command.encode(out);
        return out.toArray();
    }
}
