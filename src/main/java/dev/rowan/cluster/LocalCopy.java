package dev.rowan.cluster;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.Disk;
import dev.rowan.disk.Scratch;
import dev.rowan.engine.Command;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.Engine;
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
import org.jspecify.annotations.Nullable;

/**
 * This node's database. A command's sequence number is its entry's index and its place in the entry; a checkpoint
 * stores the last one, so after a crash no command is skipped or applied twice. The monitor is held over each entry.
 */
final class LocalCopy implements AutoCloseable {
    private static final int PLACE_BITS = 16;
    private static final int LAST_PLACE = (1 << PLACE_BITS) - 1;

    /** Lets the reads that began on a replaced database end. */
    private static final Executor LATER = CompletableFuture.delayedExecutor(10, TimeUnit.SECONDS);

    private final Disk disk;
    private final Scratch scratch;
    private final Settings settings;
    private volatile Engine engine;
    private volatile Header header;
    private volatile long sequence;

    LocalCopy(Disk disk, Settings settings) {
        this.disk = disk;
        this.scratch = new Scratch(disk);
        this.settings = settings;
        this.engine = Engine.openReplica(disk, scratch, settings);
        this.header = header(engine);
        this.sequence = header.sequence();
    }

    Engine engine() {
        return engine;
    }

    Entry.Origin origin() {
        return new Entry.Origin(header.databaseId(), header.pageBytes());
    }

    /** Until its first entry, a node has only a database of its own to offer. */
    boolean hasJoined() {
        return sequence > 0;
    }

    boolean covers(long index) {
        return sequence >= endOf(index);
    }

    /** Whether it holds later commands, as it does while Ratis replays what a checkpoint has already. */
    boolean isAhead(long index) {
        return sequence > endOf(index);
    }

    /** Returns null if the outcomes, which may be large, are not wanted, or this copy had some commands already. */
    synchronized @Nullable List<Outcome> apply(long index, List<byte[]> commands, boolean wanted) {
        List<CompletableFuture<Outcome>> replies = new ArrayList<>();
        for (int place = 0; place < commands.size(); place++) {
            if ((index << PLACE_BITS) + place > sequence) {
                CompletableFuture<Outcome> reply =
                        engine.submit(Command.decode(commands.get(place)), (index << PLACE_BITS) + place);
                replies.add(wanted ? reply : reply.thenApply(outcome -> new Outcome.Dropped()));
            }
        }
        List<Outcome> outcomes = await(replies);
        sequence = Math.max(sequence, endOf(index));
        return wanted && outcomes.size() == commands.size() ? outcomes : null;
    }

    /** Puts everything up to an applied entry in the data file. */
    synchronized void checkpoint(long index) {
        await(List.of(engine.submit(new Mark(), Math.max(sequence, endOf(index)))));
    }

    /** Starts again from the empty database that the cluster has agreed on. */
    synchronized void startAs(Entry.Origin origin) {
        DataDirectory.prepareEmpty(disk, scratch, settings, origin.databaseId(), origin.pageBytes());
        swap();
    }

    /** Takes a peer's backup, made just after an entry, for its own once every page of it has been checked. */
    void install(InputStream backup, long index) {
        DataDirectory.prepareCopy(backup, disk, scratch, settings, endOf(index));
        swap();
    }

    @Override
    public void close() {
        try (disk) {
            engine.close();
        }
    }

    private synchronized void swap() {
        Engine old = engine;
        old.stopWriting();
        await(List.of());
        DataDirectory.adoptPrepared(disk);
        engine = Engine.openReplica(disk, scratch, settings);
        header = header(engine);
        sequence = header.sequence();
        LATER.execute(old::close);
    }

    /** A local fault must stop this node: refusing a committed command would set it apart from the others. */
    private List<Outcome> await(List<CompletableFuture<Outcome>> replies) {
        List<Outcome> outcomes = replies.stream().map(CompletableFuture::join).toList();
        if (engine.isHalted()) {
            throw requireNonNull(engine.whyNotReady());
        }
        return outcomes;
    }

    private static long endOf(long index) {
        return index << PLACE_BITS | LAST_PLACE;
    }

    private static Header header(Engine engine) {
        try (View view = engine.read()) {
            return view.pages().header();
        }
    }
}
