package dev.rowan.feed;

import dev.rowan.page.Pages;
import dev.rowan.tree.Cursor;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One reader's place in the changes of some tables. It holds no snapshot and no changes: each read starts from the
 * position, in whatever state is the latest, and does a bounded amount of work. One thread at a time.
 */
public final class Subscription {
    /** What one read examines at most, where a change weighs its bytes and a little more. */
    private static final int MOST_WEIGHT = 256 << 10;

    private static final int LEAST_WEIGHT = 64;

    /** Why a read stopped. */
    public enum Progress {
        BEHIND,
        CAUGHT_UP,
        /** The last transaction has been read; see {@link #endWithTransaction}. */
        ENDED
    }

    /** All that a read's answer depends on, besides the state that it reads. */
    public record Question(List<Long> tables, Position after) {}

    private final List<Source> sources;
    private final List<Long> tables;
    private final long opened;
    private Position position;
    private long lastTransaction = Long.MAX_VALUE;
    private boolean columnsChanged;
    private boolean metReset;

    private Subscription(List<Source> sources, long opened, Position position) {
        this.sources = sources;
        this.tables = sources.stream().map(source -> source.table).toList();
        this.opened = opened;
        this.position = position;
    }

    /** Starts after the position, or without one, now. The state must have every write that has been answered. */
    public static Subscription open(Sight sight, List<String> tables, @Nullable Position after) {
        Position now = now(sight.pages());
        Position start = after == null ? now : after;
        List<Source> sources =
                tables.stream().map(name -> Source.open(sight, name, start)).toList();
        if (now.isBefore(start)) {
            throw Position.gone("this database has never been that far");
        }
        return new Subscription(sources, now.transaction(), start);
    }

    /** The changes after it are exactly those that these pages do not show. */
    public static Position now(Pages pages) {
        return Position.endOf(Clock.of(pages).transaction());
    }

    /** A number that changes whenever the readers of a table have something new to learn. */
    public static long stamp(Pages pages, long table) {
        Cursor last = Keys.cursor(pages);
        boolean any = last.seekBefore(Keys.ENTRY.of(table + 1)) && Keys.isUnder(last, Keys.ENTRY.of(table));
        Recording recording = Recording.find(pages, table);
        return Math.max(
                any ? Keys.number(last, 1) : 0,
                recording == null ? 0 : recording.floor().transaction());
    }

    /** The ids of its tables. */
    public List<Long> tables() {
        return tables;
    }

    /**
     * Null if what it reads is its own: under a condition, and from a read that meets a reset until the next, as what a
     * reset does to a reader depends on when that began.
     */
    public @Nullable Question question() {
        for (Source source : sources) {
            if (source.isFiltered()) {
                return null;
            }
        }
        return metReset || columnsChanged || lastTransaction != Long.MAX_VALUE ? null : new Question(tables, position);
    }

    /** In place of a read, after another with the same {@link #question} has got this far. */
    public void skipTo(Position reached) {
        position = reached;
    }

    /** Every change up to it has been visited or passed over, and none beyond. */
    public Position position() {
        return position;
    }

    public boolean isBetweenTransactions() {
        return position.isEnd();
    }

    /** From here on, reads only finish the transaction that the position is in. */
    public void endWithTransaction() {
        lastTransaction = Math.min(lastTransaction, position.transaction());
    }

    /** Visits the next changes in order, while the visitor returns true. Refuses if any is missing. */
    public Progress read(Sight sight, Predicate<Change> visitor) {
        if (!position.isBefore(Position.endOf(lastTransaction))) {
            return Progress.ENDED;
        }
        if (columnsChanged && isBetweenTransactions()) {
            columnsChanged = false;
            sources.forEach(source -> source.rebind(sight));
        }
        metReset = false;
        Queue<Lane> lanes = lanes(sight);
        int room = MOST_WEIGHT;
        for (Lane lane; (lane = lanes.poll()) != null && lane.track.position().transaction() <= lastTransaction; ) {
            if (room <= 0) {
                boolean isWhole = lane.track.position().transaction() > position.transaction();
                position = isWhole ? Position.endOf(position.transaction()) : position;
                return Progress.BEHIND;
            }
            position = lane.track.position();
            boolean isReset = lane.track.entry().kind() != Entry.Kind.ROWS;
            Change change = isReset ? reset(lane) : lane.decode(sight);
            // A reset ends the read, so all that a lane decodes has one definition.
            boolean goesOn = (change == null || visitor.test(change)) && !isReset;
            room = goesOn ? room - LEAST_WEIGHT - lane.track.change().bytes() : 0;
            if (lane.track.next()) {
                lanes.add(lane);
            }
        }
        boolean ended = lastTransaction != Long.MAX_VALUE;
        position = ended ? Position.endOf(lastTransaction) : position.orLater(now(sight.pages()));
        return ended ? Progress.ENDED : Progress.CAUGHT_UP;
    }

    private Queue<Lane> lanes(Sight sight) {
        Queue<Lane> lanes = new PriorityQueue<>(sources.size(), Comparator.comparing(lane -> lane.track.position()));
        for (Source source : sources) {
            source.requireKept(sight.pages(), position);
            Track track = new Track(sight.pages(), source.table);
            if (track.seekAfter(position)) {
                lanes.add(new Lane(source, track));
            }
        }
        return lanes;
    }

    /** What the reader may see was settled when it began, so a later change of access ends it. */
    private Change reset(Lane lane) {
        Entry entry = lane.track.entry();
        boolean isNew = position.transaction() > opened;
        if (entry.kind() == Entry.Kind.NAME || (entry.kind() == Entry.Kind.ACCESS && isNew)) {
            endWithTransaction();
        }
        metReset = true;
        columnsChanged |= entry.kind() == Entry.Kind.COLUMNS && isNew;
        return new Change(position, entry.micros(), lane.source.name, null, null);
    }

    /** A table's next change, during one read. */
    private static final class Lane {
        final Source source;
        final Track track;
        private Source.@Nullable Decoder decoder;

        Lane(Source source, Track track) {
            this.source = source;
            this.track = track;
        }

        @Nullable
        Change decode(Sight sight) {
            if (decoder == null) {
                decoder = source.decoder(sight, track.position().transaction());
            }
            return decoder.decode(track);
        }
    }
}
