package dev.rowan.archive;

import dev.rowan.engine.Commit;
import dev.rowan.engine.Database;
import dev.rowan.engine.View;
import dev.rowan.page.CorruptException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * This server's writing of one run. One thread sends the segments and another the base, so that a large base holds up no
 * commit. The monitor guards the head, and is held while that is written; {@link #baseLock} guards the upload.
 */
final class Tenure implements AutoCloseable {
    /** A base that has been stuck for this long is given up, since it keeps old pages from being freed. */
    private static final long PATIENCE_MICROS = TimeUnit.MINUTES.toMicros(1);

    private static final long DAMAGE_PAUSE_MICROS = TimeUnit.MINUTES.toMicros(10);

    final Run run;

    private final Archive archive;
    private final Policy policy;
    private final LongSupplier clock;
    private volatile Head head;
    private volatile @Nullable Head written;

    /** A segment whose write failed may have arrived all the same, so the next try has the same bytes. */
    private @Nullable Segment unconfirmed;

    private final Object baseLock = new Object();
    private volatile @Nullable BaseUpload upload;
    private volatile boolean baseWanted;
    private volatile boolean closed;
    private @Nullable CorruptException damage;

    /** Names the parts. It rises only past a write that failed, and so may yet arrive; other leavings are overwritten. */
    private int attempt = 1;

    private long progressMicros;

    /** A run without a parent starts with the view, which it takes over. */
    Tenure(Archive archive, Policy policy, LongSupplier clock, Run run, Head head, @Nullable View start) {
        this.archive = archive;
        this.policy = policy;
        this.clock = clock;
        this.run = run;
        this.head = head;
        if (start != null) {
            baseWanted = true;
            begin(start, head);
        }
    }

    Head head() {
        return head;
    }

    /** Whether all that it has sent can be restored. */
    boolean isRestorable() {
        return run.parent() != Run.NONE || head.hasBase();
    }

    boolean hasBaseToSend() {
        return baseWanted && !head.hasBase();
    }

    /** Whether a base is under way that can be finished without another segment. */
    boolean canFinishBase() {
        BaseUpload current = upload;
        return current != null && head.tip().includes(current.commit);
    }

    void wantBase() {
        baseWanted = true;
    }

    /** Sends all that the backlog has now. Returns whether that was anything. */
    boolean sendSegments(Backlog backlog) {
        writeHead();
        backlog.release(head.tip());
        Commit goal = backlog.latest();
        int before = head.segments();
        while (!closed && !head.tip().includes(goal)) {
            Segment next = unconfirmed == null ? backlog.after(head.tip()) : unconfirmed;
            if (next == null) {
                break;
            }
            unconfirmed = next;
            archive.put(run.segmentName(head.segments() + 1), next::encode);
            unconfirmed = null;
            update(old -> old.after(next));
            backlog.release(next.last());
        }
        return head.segments() > before;
    }

    /** Sends the next piece of the base, if one is wanted. Returns whether it did. */
    boolean sendBase(Database database) {
        synchronized (baseLock) {
            if (closed || !hasBaseToSend()) {
                endUpload();
                return false;
            }
            if (damage != null && clock.getAsLong() - progressMicros < DAMAGE_PAUSE_MICROS) {
                throw damage;
            }
            // Read before the state is pinned, it counts no segment with a commit that the state lacks.
            Head before = head;
            BaseUpload current = upload == null ? begin(database.read(), before) : upload;
            try {
                // Whatever else a run holds, it has a head.
                writeHead();
                return advance(current);
            } catch (ArchiveException e) {
                attempt = current.attempt + 1;
                if (clock.getAsLong() - progressMicros > PATIENCE_MICROS) {
                    endUpload();
                }
                throw e;
            } catch (RuntimeException e) {
                damage = e instanceof CorruptException corrupt ? corrupt : null;
                endUpload();
                throw e;
            }
        }
    }

    /** The change holds even if writing it fails, and is written with the next. */
    synchronized void update(UnaryOperator<Head> change) {
        head = change.apply(head);
        if (!head.equals(written)) {
            archive.put(run.headName(), head::encode);
            written = head;
        }
    }

    /** Waits for a part that is being sent. */
    @Override
    public void close() {
        closed = true;
        synchronized (baseLock) {
            endUpload();
        }
    }

    private void writeHead() {
        if (!head.equals(written)) {
            update(UnaryOperator.identity());
        }
    }

    private boolean advance(BaseUpload current) {
        Base base = current.step(archive, run, policy.objectBytes());
        // A base is never ahead of the segments, so both ways into a run end at the same commit.
        boolean waits = base != null && !head.tip().includes(base.commit());
        if (base != null && !waits) {
            archive.put(run.baseName(), base::encode);
            endUpload();
            update(old -> old.based(clock.getAsLong(), current.head.weight()));
        }
        progressMicros = clock.getAsLong();
        return !waits;
    }

    private BaseUpload begin(View view, Head before) {
        BaseUpload begun = new BaseUpload(view, before, attempt);
        damage = null;
        progressMicros = clock.getAsLong();
        upload = begun;
        return begun;
    }

    private void endUpload() {
        if (upload != null) {
            upload.close();
            upload = null;
        }
    }
}
