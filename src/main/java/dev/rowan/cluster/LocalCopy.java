package dev.rowan.cluster;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.disk.Scratch;
import dev.rowan.engine.Command;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.Engine;
import dev.rowan.engine.History;
import dev.rowan.engine.Mark;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Settings;
import dev.rowan.engine.View;
import dev.rowan.page.Header;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.apache.ratis.server.protocol.TermIndex;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's database. A command's sequence number is its entry's index and its place in the entry; a checkpoint
 * stores the last one, so after a crash no command is skipped or applied twice. The monitor is held over each entry.
 */
final class LocalCopy implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(LocalCopy.class);
    private static final int PLACE_BITS = 16;
    private static final int LAST_PLACE = (1 << PLACE_BITS) - 1;

    /** Lets the reads that began on a replaced database end. */
    private static final Executor LATER = CompletableFuture.delayedExecutor(10, TimeUnit.SECONDS);

    private final Disk disk;
    private final Scratch scratch;
    private final Settings settings;
    private final List<Runnable> listeners = new ArrayList<>();
    private volatile Engine engine;
    private volatile Identity identity;
    private volatile long sequence;

    /** Held, before the monitor, while another data file is made to take this one's place. */
    private final Object successor = new Object();

    /** The last entry that it is known to have, which a fetched backup may put ahead of Ratis. */
    private TermIndex lastEntry = TermIndex.valueOf(0, 0);

    private boolean closed;

    LocalCopy(Disk disk, Settings settings) {
        this.disk = disk;
        this.scratch = new Scratch(disk);
        this.settings = settings;
        this.engine = Engine.openReplica(disk, scratch, settings);
        this.sequence = header().sequence();
        this.identity = identify();
    }

    Engine engine() {
        return engine;
    }

    /** The listener outlasts the engine, and also hears when another takes its place. */
    synchronized void onPublish(Runnable listener) {
        listeners.add(listener);
        engine.onPublish(listener);
    }

    Identity identity() {
        return identity;
    }

    long fileBytes() {
        return header().fileBytes();
    }

    /** Until its first entry, a node has only a database of its own to offer. */
    boolean hasJoined() {
        return identity.settled();
    }

    boolean covers(long index) {
        return sequence >= endOf(index);
    }

    synchronized void reached(TermIndex entry) {
        lastEntry = entry.getIndex() >= lastEntry.getIndex() ? entry : lastEntry;
    }

    /**
     * Hands over a view, and the entry that it is as of. Null if there is none to give, as while Ratis replays what a
     * checkpoint has already.
     */
    synchronized <T> @Nullable T share(BiFunction<View, TermIndex, T> taker) {
        return !hasJoined() || sequence > endOf(lastEntry.getIndex()) || engine.isHalted()
                ? null
                : taker.apply(engine.read(), lastEntry);
    }

    /** Returns null if the outcomes, which may be large, are not wanted, or this copy had some commands already. */
    synchronized @Nullable List<Outcome> apply(long index, List<byte[]> commands, boolean wanted) {
        List<CompletableFuture<Outcome>> replies = new ArrayList<>();
        for (int place = 0; place < commands.size(); place++) {
            long number = sequenceOf(index, place);
            Command command = number > sequence ? Command.decode(commands.get(place)) : null;
            // Only a cluster's first entry starts a history.
            if (command != null && !(command instanceof History && hasJoined())) {
                CompletableFuture<Outcome> reply = engine.submit(command, number);
                replies.add(wanted ? reply : reply.thenApply(outcome -> new Outcome.Dropped()));
            }
        }
        List<Outcome> outcomes = await(replies);
        sequence = Math.max(sequence, endOf(index));
        if (!hasJoined() || identity.format() < Header.FORMAT_VERSION) {
            Identity before = identity;
            identity = identify();
            if (before.settled() && before.format() < identity.format()) {
                LOG.info(
                        "Upgraded the data directory from format version {} to {}", before.format(), identity.format());
            }
        }
        return wanted && outcomes.size() == commands.size() ? outcomes : null;
    }

    /** Puts everything up to an applied entry in the data file. */
    synchronized void checkpoint(long index) {
        await(List.of(engine.submit(new Mark(), Math.max(sequence, endOf(index)))));
    }

    /**
     * Call before each entry. The first one's origin is the cluster's, and an empty database is replaced by that one.
     * Returns false if the origin is a backup, which must be fetched.
     */
    boolean adopt(Entry.Origin origin) {
        if (hasJoined() || origin.equals(identity.origin())) {
            return true;
        }
        if (identity.origin().isRestored()) {
            throw new CannotOpenException(Identity.OTHER_BACKUP);
        }
        synchronized (successor) {
            if (!hasJoined() && !origin.isRestored()) {
                DataDirectory.prepareEmpty(disk, scratch, settings, origin.databaseId(), origin.pageBytes());
                swap();
            }
            return hasJoined() || !origin.isRestored();
        }
    }

    /** Takes a peer's backup for its own once every page of it has been checked, unless the log has got there first. */
    void install(InputStream backup, TermIndex entry, Runnable whenInstalled) {
        synchronized (successor) {
            DataDirectory.prepareCopy(backup, disk, scratch, settings, endOf(entry.getIndex()));
            synchronized (this) {
                if (covers(entry.getIndex())) {
                    DataDirectory.discardPrepared(disk);
                } else {
                    swap();
                    reached(entry);
                    whenInstalled.run();
                }
            }
        }
    }

    /** Makes the directory a single server's. Only {@link #close} may follow. */
    synchronized void leaveCluster() {
        engine.close();
        await(List.of());
        DataDirectory.detach(disk, scratch, settings);
    }

    @Override
    public synchronized void close() {
        closed = true;
        try (disk) {
            engine.close();
        }
    }

    private synchronized void swap() {
        if (closed) {
            throw new CannotOpenException("the node has stopped");
        }
        Engine old = engine;
        old.stopWriting();
        await(List.of());
        DataDirectory.adoptPrepared(disk);
        engine = Engine.openReplica(disk, scratch, settings);
        sequence = header().sequence();
        identity = identify();
        listeners.forEach(engine::onPublish);
        listeners.forEach(Runnable::run);
        LATER.execute(old::close);
    }

    private Identity identify() {
        try (View view = engine.read()) {
            Header header = view.pages().header();
            Entry.Origin origin = new Entry.Origin(header.databaseId(), header.pageBytes());
            return new Identity(
                    Entry.LIMITS, view.formatVersion(), origin, sequence > 0 ? view.history() : null, sequence > 0);
        }
    }

    /** A local fault must stop this node: refusing a committed command would set it apart from the others. */
    private List<Outcome> await(List<CompletableFuture<Outcome>> replies) {
        List<Outcome> outcomes = replies.stream().map(CompletableFuture::join).toList();
        if (engine.isHalted()) {
            throw requireNonNull(engine.whyNotReady());
        }
        return outcomes;
    }

    static long sequenceOf(long index, int place) {
        return (index << PLACE_BITS) + place;
    }

    private static long endOf(long index) {
        return index << PLACE_BITS | LAST_PLACE;
    }

    private Header header() {
        try (View view = engine.read()) {
            return view.pages().header();
        }
    }
}
