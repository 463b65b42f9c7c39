package dev.rowan.engine;

import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchDisk;
import dev.rowan.page.Header;
import dev.rowan.page.Pager;
import dev.rowan.page.Snapshot;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import java.util.function.Consumer;

/** A data file among scratch files, to which commands are applied without a log. A crash leaves nothing of value. */
final class Draft implements AutoCloseable {
    private final Pager pager;
    private final Replay replay;
    private Catalog catalog = new Catalog();
    private Snapshot published;

    Draft(ScratchDisk files, Scratch scratch, Settings settings) {
        this.pager = Pager.open(files, settings.pages(), scratch);
        this.replay = new Replay(pager, scratch, settings);
        this.published = pager.firstSnapshot();
    }

    /** The latest state, until the next change. */
    Snapshot pages() {
        return published;
    }

    /** Applies a command whole, or throws and changes nothing. */
    void apply(long sequence, byte[] record) {
        catalog = replay.apply(catalog, sequence, record);
        publish(sequence);
    }

    /** For a small change that leaves the tables alone. */
    void change(Consumer<Transaction> change) {
        try (Transaction transaction = pager.begin()) {
            change.accept(transaction);
            pager.commit(transaction);
        }
        publish(published.header().sequence());
    }

    /** Puts everything in the data file, and returns its header. */
    Header checkpoint() {
        pager.reserve();
        pager.startCheckpoint(pager.header().logSegment(), published.header().sequence())
                .run();
        return pager.header();
    }

    @Override
    public void close() {
        pager.close();
    }

    private void publish(long sequence) {
        Snapshot superseded = published;
        published = pager.publish(sequence);
        superseded.close();
        pager.sweep();
        if (pager.isCrowded()) {
            checkpoint();
        }
    }
}
