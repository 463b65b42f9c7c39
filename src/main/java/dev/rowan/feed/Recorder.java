package dev.rowan.feed;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import dev.rowan.table.ChangeSink;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.Tables;
import dev.rowan.tree.TreeWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes one transaction's changes. They are packed, so a thousand rows cost the tree a few puts, and a transaction that
 * touches no recorded table reads and writes nothing here. Owned by the engine thread.
 */
public final class Recorder implements ChangeSink {
    /** A transaction with more is recorded as a reset of each table. */
    static final int MOST_CHANGES = 10_000;

    /** What is kept in memory for all tables together, and so about the most that a reader loads to find one change. */
    static final int PIECE_BYTES = 32 << 10;

    private static final byte[] NOTHING = {};

    /** What the transaction has done to one table. */
    private static final class Share {
        ByteWriter unwritten = new ByteWriter();
        Entry.Kind kind = Entry.Kind.ROWS;
        int firstUnwritten;
        int lastOrdinal;
        boolean hasPieces;
    }

    private final Transaction transaction;
    private final LongSupplier micros;
    private final Map<Long, Share> shares = new LinkedHashMap<>();
    private @Nullable TreeWriter tree;
    private @Nullable Clock clock;
    private @Nullable Long stepOf;
    private long draft = Draft.NONE;
    private int changes;
    private int unwrittenBytes;

    /** Resets follow all the changes of rows. */
    private int nextReset = MOST_CHANGES;

    public Recorder(Transaction transaction, LongSupplier micros) {
        this.transaction = transaction;
        this.micros = micros;
    }

    @Override
    public void changed(Table table, byte[] key, byte @Nullable [] before, byte @Nullable [] after) {
        if (!expect(table, 1) || share(table.id()).kind.redefines()) {
            return;
        }
        RawChange change = new RawChange(changes++, key, before, after);
        // A large change gets a piece of its own, which readers of its neighbours need not load.
        if (unwrittenBytes + change.bytes() > PIECE_BYTES) {
            writePieces();
        }
        Share share = share(table.id());
        share.firstUnwritten = share.unwritten.size() == 0 ? change.ordinal() : share.firstUnwritten;
        share.lastOrdinal = change.ordinal();
        change.encode(share.unwritten);
        unwrittenBytes += change.bytes();
        if (unwrittenBytes > PIECE_BYTES) {
            writePieces();
        }
    }

    @Override
    public boolean expect(Table table, long rows) {
        if (stepOf != null && shares.isEmpty()) {
            resume(stepOf);
        }
        if (changes + rows > MOST_CHANGES) {
            changes = MOST_CHANGES + 1;
            share(table.id());
        }
        return changes <= MOST_CHANGES;
    }

    @Override
    public void redefined(@Nullable Table before, @Nullable Table after) {
        Long keepSeconds = after == null ? null : after.schema().settings().keepSeconds();
        if (before == null || !before.schema().recordsChanges()) {
            if (after != null && keepSeconds != null) {
                put(after, Recording.begun(keepSeconds, number()));
            }
            return;
        }
        if (after != null && keepSeconds == null) {
            put(after, Recording.stopped(number()));
            return;
        }
        Recording was = requireNonNull(Recording.find(transaction, before.id()));
        Entry.Kind reset = resetBetween(before.schema(), after == null ? null : after.schema());
        if (reset != null) {
            reset(before, reset);
        }
        long named = reset == Entry.Kind.NAME ? number() : was.named();
        if (reset == Entry.Kind.NAME) {
            Position until = new Position(named, share(before.id()).lastOrdinal);
            put(Keys.FORMER_NAME.named(before.name()), new FormerName(before.id(), was.named(), until).encode());
        }
        put(
                before,
                keepSeconds == null
                        ? new Recording(Recording.State.DROPPED, was.keepSeconds(), was.floor(), named)
                        : new Recording(Recording.State.ON, keepSeconds, was.floor(), named));
    }

    @Override
    public void step(long job) {
        stepOf = job;
    }

    @Override
    public void commit(long job) {
        if (resume(job)) {
            tree().delete(Keys.DRAFT.of(job));
        }
    }

    @Override
    public void abort(long job) {
        Draft undone = Draft.find(transaction, job);
        if (undone != null) {
            undone.shares().forEach(share -> put(Keys.LITTER.of(share.table(), undone.id()), NOTHING));
            tree().delete(Keys.DRAFT.of(job));
        }
    }

    /** Call it once, after the transaction's last change. */
    public void finish() {
        if (stepOf == null) {
            shares.forEach(this::writeEntry);
        } else if (!shares.isEmpty()) {
            writePieces();
            Draft sofar = new Draft(
                    draft,
                    changes,
                    shares.entrySet().stream()
                            .map(share -> new Draft.Share(share.getKey(), share.getValue().lastOrdinal))
                            .toList());
            put(Keys.DRAFT.of(stepOf), sofar.encode());
        }
        if (clock != null) {
            put(Keys.CLOCK.of(), clock.encode());
        }
    }

    private static Entry.@Nullable Kind resetBetween(Schema before, @Nullable Schema after) {
        if (after == null || !after.name().equals(before.name())) {
            return Entry.Kind.NAME;
        }
        if (!after.settings().access().equals(before.settings().access())) {
            return Entry.Kind.ACCESS;
        }
        return after.columns().equals(before.columns()) ? null : Entry.Kind.COLUMNS;
    }

    private void reset(Table before, Entry.Kind kind) {
        Share share = share(before.id());
        if (!share.kind.redefines()) {
            ByteWriter definition = new ByteWriter();
            before.schema().encode(definition);
            put(Keys.SCHEMA.of(before.id(), number()), definition.toArray());
            share.lastOrdinal = nextReset++;
        }
        share.kind = kind.compareTo(share.kind) > 0 ? kind : share.kind;
    }

    /** Goes on from what the job's earlier steps have changed, and returns whether there is any. */
    private boolean resume(long job) {
        Draft sofar = Draft.find(transaction, job);
        if (sofar != null) {
            draft = sofar.id();
            changes = sofar.changes();
            for (Draft.Share earlier : sofar.shares()) {
                Share share = share(earlier.table());
                share.lastOrdinal = earlier.lastOrdinal();
                share.hasPieces = true;
            }
        }
        return sofar != null;
    }

    private void writePieces() {
        shares.forEach((table, share) -> {
            if (share.unwritten.size() > 0) {
                draft = draft == Draft.NONE ? number() : draft;
                put(Keys.PIECE.of(table, draft, share.lastOrdinal, share.firstUnwritten), share.unwritten.toArray());
                share.unwritten = new ByteWriter();
                share.hasPieces = true;
            }
        });
        unwrittenBytes = 0;
    }

    private void writeEntry(long table, Share share) {
        long at = tick().micros();
        Entry entry;
        if (share.kind == Entry.Kind.ROWS && changes <= MOST_CHANGES) {
            entry = new Entry(
                    share.kind, at, share.lastOrdinal, share.hasPieces ? draft : Draft.NONE, share.unwritten.toArray());
        } else {
            entry = share.kind.redefines()
                    ? new Entry(share.kind, at, share.lastOrdinal, Draft.NONE, NOTHING)
                    : new Entry(Entry.Kind.TOO_MANY_ROWS, at, nextReset++, Draft.NONE, NOTHING);
            if (share.hasPieces) {
                put(Keys.LITTER.of(table, draft), NOTHING);
            }
        }
        put(Keys.ENTRY.of(table, number()), entry.encode());
    }

    private Share share(long table) {
        return shares.computeIfAbsent(table, first -> new Share());
    }

    private long number() {
        return tick().transaction();
    }

    private Clock tick() {
        if (clock == null) {
            clock = Clock.of(transaction).next(micros.getAsLong());
        }
        return clock;
    }

    private void put(Table table, Recording recording) {
        put(Keys.RECORDING.of(table.id()), recording.encode());
    }

    /** Other transactions write to the system tree during a job, so undoing the job must leave its pages alone. */
    private void put(byte[] key, byte[] value) {
        transaction.untraced(() -> tree().put(key, value));
    }

    private TreeWriter tree() {
        if (tree == null) {
            tree = Tables.untracked(transaction, Catalog.SYSTEM);
        }
        return tree;
    }
}
