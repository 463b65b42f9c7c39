package dev.rowan.page;

import dev.rowan.bytes.ByteWriter;
import java.util.Arrays;
import java.util.BitSet;

/** A snapshot as a data file, a page at a time. Free pages are blanked, so deleted rows do not travel with it. */
public final class Backup {
    private final Snapshot snapshot;
    private final BitSet free = new BitSet();
    private final byte[] blank;
    private int next;

    public Backup(Snapshot snapshot) {
        this.snapshot = snapshot;
        this.blank = new byte[snapshot.pageBytes()];
        PageKind.FREE.mark(blank);
        FreeList.trunks(snapshot)
                .forEach(trunk -> Arrays.stream(trunk.entries()).forEach(free::set));
    }

    public long bytes() {
        return (long) snapshot.space().pages() * blank.length;
    }

    /** Appends the next page, and returns whether another follows. */
    public boolean writeNext(ByteWriter out) {
        byte[] image =
                next == 0 ? snapshot.header().withoutSalt().encode() : free.get(next) ? blank : snapshot.read(next);
        Checksum.copySealed(next, image, out.reserve(image.length), out.size());
        out.resize(out.size() + image.length);
        return ++next < snapshot.space().pages();
    }
}
