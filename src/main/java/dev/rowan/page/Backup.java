package dev.rowan.page;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.CannotOpenException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.BitSet;
import java.util.function.IntPredicate;

/** A snapshot as a data file, a page at a time. Free pages are blanked, so deleted rows do not travel with it. */
public final class Backup {
    private final Snapshot snapshot;
    private final Pages inPassing;
    private final IntPredicate canBeRebuilt;
    private final BitSet free;
    private final byte[] blank;
    private int next;

    /** Fails at any damaged page that is in use. */
    public Backup(Snapshot snapshot) {
        this(snapshot, page -> false);
    }

    /** A damaged page that a restore can rebuild is blanked too. */
    public Backup(Snapshot snapshot, IntPredicate canBeRebuilt) {
        this.snapshot = snapshot.stored();
        this.inPassing = this.snapshot.forScanOf(snapshot.space().pages());
        this.canBeRebuilt = canBeRebuilt;
        this.free = FreeList.listed(this.snapshot);
        this.blank = new byte[snapshot.pageBytes()];
        PageKind.FREE.mark(blank);
    }

    /** Copies a backup, and throws unless it has a header, every page that the header counts, and no more. */
    public static void copy(InputStream from, OutputStream to) throws IOException {
        InputStream in = new BufferedInputStream(from, Header.MAX_PAGE_BYTES);
        in.mark(Header.MAX_PAGE_BYTES);
        byte[] start = new byte[Header.MAX_PAGE_BYTES];
        Header header;
        try {
            header = Header.decode(start, in.readNBytes(start, 0, start.length), Long.MAX_VALUE, "the reply");
        } catch (CannotOpenException e) {
            throw new IOException(String.valueOf(e.getMessage()).replace("; restore a backup", ""), e);
        }
        in.reset();
        OutputStream out = new BufferedOutputStream(to, Header.MAX_PAGE_BYTES);
        byte[] image = new byte[header.pageBytes()];
        int pages = header.space().pages();
        for (int page = 0; page < pages; page++) {
            if (in.readNBytes(image, 0, image.length) < image.length) {
                throw new IOException("the reply ended after " + page + " of its " + pages + " pages");
            }
            if (!Checksum.matches(page, image)) {
                throw new IOException("page " + page + " was damaged on its way");
            }
            out.write(image);
        }
        if (in.read() >= 0) {
            throw new IOException("the reply goes on after its " + pages + " pages");
        }
        out.flush();
    }

    public long bytes() {
        return (long) snapshot.space().pages() * blank.length;
    }

    /** Appends the next page, and returns whether another follows. */
    public boolean writeNext(ByteWriter out) {
        byte[] image = next == 0 ? snapshot.header().withoutSalt().encode() : free.get(next) ? blank : read(next);
        Checksum.copySealed(next, image, out.reserve(image.length), out.size());
        out.resize(out.size() + image.length);
        return ++next < snapshot.space().pages();
    }

    private byte[] read(int page) {
        try {
            return inPassing.read(page);
        } catch (CorruptException e) {
            if (canBeRebuilt.test(page)) {
                return blank;
            }
            throw e;
        }
    }
}
