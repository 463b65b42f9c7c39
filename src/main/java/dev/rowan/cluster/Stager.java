package dev.rowan.cluster;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Command;
import dev.rowan.engine.Faults;
import dev.rowan.engine.Import;
import dev.rowan.engine.Once;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Scoped;
import dev.rowan.engine.Staging;
import dev.rowan.engine.Timed;
import dev.rowan.table.Code;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.RowSource;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** Sends a command that is too large for one entry: its parts one by one, then the entry that commits them. */
final class Stager {
    private static final int PART_BYTES = Proposer.MAX_ENTRY_BYTES / 2;

    private final Proposer proposer;
    private final Staging.Id id = new Staging.Id(
            System.currentTimeMillis(), ThreadLocalRandom.current().nextLong());
    private int parts;

    Stager(Proposer proposer) {
        this.proposer = proposer;
    }

    /** Blocks until it is answered. */
    Outcome send(Command timed) {
        Command command = Timed.bare(timed);
        try {
            Command commit =
                    command instanceof Once once ? new Once(once.ticket(), stage(once.command())) : stage(command);
            return proposer.propose(Timed.like(timed, commit).toBytes()).join();
        } catch (RuntimeException e) {
            return new Outcome.Refused(Faults.explain(e));
        } finally {
            discard();
        }
    }

    private Command stage(Command command) {
        if (command instanceof Scoped scoped) {
            return scoped.around(stage(scoped.command()));
        }
        if (!(command instanceof Import file)) {
            byte[] bytes = command.toBytes();
            for (int at = 0; at < bytes.length; at += PART_BYTES) {
                sendPart(Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + PART_BYTES)));
            }
            return new Staging.Commit(id, parts, null);
        }
        RowSource rows = file.rows().get();
        ByteWriter part = new ByteWriter();
        for (EncodedRow row = rows.next(); row != null; ) {
            row.encode(part);
            row = rows.next();
            if (row == null || part.size() >= PART_BYTES) {
                sendPart(part.toArray());
                part.clear();
            }
        }
        return new Staging.Commit(id, parts, file.withRows(() -> () -> null));
    }

    /** Whatever became of a part, the command itself has not been applied. */
    private void sendPart(byte[] bytes) {
        if (proposer.propose(new Staging.Part(id, parts++, bytes).toBytes()).join()
                instanceof Outcome.Refused refused) {
            throw refused.refusal().code() == Code.OUTCOME_UNKNOWN ? Proposer.noLeader() : refused.refusal();
        }
    }

    /** Outlasts a change of leader. If this node stops first, the parts are left to expire. */
    @SuppressWarnings("FutureReturnValueIgnored") // It never completes exceptionally.
    private void discard() {
        proposer.propose(new Staging.Discard(id).toBytes())
                .thenAcceptAsync(
                        outcome -> {
                            if (outcome instanceof Outcome.Refused && !proposer.isClosed()) {
                                discard();
                            }
                        },
                        CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS));
    }
}
