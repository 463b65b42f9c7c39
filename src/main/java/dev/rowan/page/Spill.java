package dev.rowan.page;

import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchFile;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * A scratch file for images that can neither stay in memory nor go home. It exists only while it holds some. The
 * engine thread stores and releases; any thread may read a slot that is kept for it.
 */
final class Spill implements AutoCloseable {
    private final Scratch scratch;
    private final byte[] buffer;
    private final BitSet taken = new BitSet();
    private volatile @Nullable ScratchFile file;
    private int lowestFree;

    Spill(Scratch scratch, int pageBytes) {
        this.scratch = scratch;
        this.buffer = new byte[pageBytes];
    }

    int store(int page, byte[] image) {
        int slot = taken.nextClearBit(lowestFree);
        overwrite(slot, page, image);
        taken.set(slot);
        lowestFree = slot + 1;
        return slot;
    }

    void overwrite(int slot, int page, byte[] image) {
        ScratchFile target = file;
        if (target == null) {
            target = scratch.create();
            file = target;
        }
        Checksum.copySealed(page, image, buffer, 0);
        target.write((long) slot * buffer.length, buffer, 0, buffer.length);
    }

    byte[] read(int slot, int page) {
        ScratchFile source = file;
        if (source == null) {
            throw new SnapshotExpiredException();
        }
        byte[] image = new byte[buffer.length];
        source.read((long) slot * image.length, image, 0, image.length);
        if (!Checksum.matches(page, image)) {
            throw new CorruptException(source.name(), page, "its checksum does not match");
        }
        return image;
    }

    void release(int slot) {
        taken.clear(slot);
        lowestFree = Math.min(lowestFree, slot);
    }

    void deleteIfEmpty() {
        if (taken.isEmpty()) {
            close();
        }
    }

    @Override
    public void close() {
        ScratchFile old = file;
        file = null;
        if (old != null) {
            old.close();
        }
    }
}
