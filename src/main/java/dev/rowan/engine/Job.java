package dev.rowan.engine;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import java.util.HexFormat;
import java.util.UUID;
import java.util.random.RandomGenerator;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * What the database keeps of a job.
 *
 * @param id its upper bits are the time when it began
 * @param table null for a compaction, and for a batch
 * @param owner the id of its {@link Owner}
 * @param detached whether its request was answered at once, so that it must go on without its first driver
 * @param dryRun whether it keeps nothing, so that its result only says what would have been
 * @param history it is not taken up again in a restored copy, which has another
 * @param result null while it runs
 */
@API(status = API.Status.INTERNAL)
public record Job(
        long id,
        Kind kind,
        @Nullable String table,
        String owner,
        boolean detached,
        boolean dryRun,
        UUID history,
        @Nullable Ticket ticket,
        Turn turn,
        Progress progress,
        long endedMillis,
        @Nullable Outcome result) {
    /** How long it is kept after it has ended. */
    public static final long KEEP_MILLIS = Ticket.KEEP_MILLIS;

    private static final int RANDOM_BITS = 20;

    private static final int DETACHED = 1;
    private static final int DRY_RUN = 2;

    /** Stored by position. */
    public enum Kind {
        IMPORT,
        INDEX,
        DELETE,
        DROP,
        COMPACT,
        /** A large batch or array of rows. Only its request knows of it, and its record goes when it ends. */
        WRITE,
        UPDATE,
        ALTER
    }

    public enum State {
        RUNNING,
        DONE,
        FAILED,
        CANCELLED
    }

    /**
     * Who may advance the job.
     *
     * @param number rises each time that the job starts again, which voids the steps of the turn before
     * @param driver the random id of a process
     */
    public record Turn(int number, long driver) {}

    /**
     * @param total {@link #UNKNOWN} until the job has counted its work
     * @param beats rises for as long as the driver lives
     */
    public record Progress(long done, long total, long beats) {
        public static final long UNKNOWN = -1;
        public static final Progress NONE = new Progress(0, UNKNOWN, 0);
    }

    public static long newId(long millis, RandomGenerator random) {
        return millis << RANDOM_BITS | random.nextInt(1 << RANDOM_BITS);
    }

    public static String label(long id) {
        return HexFormat.of().toHexDigits(id);
    }

    public long startedMillis() {
        return id >>> RANDOM_BITS;
    }

    public State state() {
        if (result instanceof Outcome.Refused refused) {
            return refused.refusal().code() == Code.CANCELLED ? State.CANCELLED : State.FAILED;
        }
        return result == null ? State.RUNNING : State.DONE;
    }

    public boolean isListed() {
        return kind != Kind.WRITE;
    }

    public boolean isRunningIn(int turnNumber) {
        return result == null && turn.number == turnNumber;
    }

    public Job with(Turn newTurn, Progress newProgress) {
        return new Job(
                id, kind, table, owner, detached, dryRun, history, ticket, newTurn, newProgress, endedMillis, result);
    }

    Job endedWith(Outcome outcome, long millis) {
        return new Job(id, kind, table, owner, detached, dryRun, history, null, turn, progress, millis, outcome);
    }

    ByteWriter encode(ByteWriter out) {
        out.putLong(id)
                .put(kind.ordinal())
                .putText(requireNonNullElse(table, ""))
                .putText(owner)
                .put((detached ? DETACHED : 0) | (dryRun ? DRY_RUN : 0));
        out.putUuid(history);
        out.putBoolean(ticket != null);
        if (ticket != null) {
            ticket.encode(out);
        }
        out.putVarint(turn.number).putLong(turn.driver);
        out.putLong(progress.done).putLong(progress.total).putLong(progress.beats);
        out.putLong(endedMillis).putBoolean(result != null);
        if (result != null) {
            result.encode(out);
        }
        return out;
    }

    static Job decode(ByteReader in) {
        long id = in.getLong();
        Kind kind = in.getChoice(Kind.values());
        String table = in.getText();
        String owner = in.getText();
        int flags = in.get();
        return new Job(
                id,
                kind,
                table.isEmpty() ? null : table,
                owner,
                (flags & DETACHED) != 0,
                (flags & DRY_RUN) != 0,
                in.getUuid(),
                in.getBoolean() ? Ticket.decode(in) : null,
                new Turn(in.getCount(), in.getLong()),
                new Progress(in.getLong(), in.getLong(), in.getLong()),
                in.getLong(),
                in.getBoolean() ? Outcome.decode(in) : null);
    }
}
