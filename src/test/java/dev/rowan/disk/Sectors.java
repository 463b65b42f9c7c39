package dev.rowan.disk;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A file's bytes as immutable sectors, so that a copy costs only the list. */
final class Sectors {
    private static final int BYTES = Disk.SECTOR_BYTES;
    private static final byte[] ZEROS = new byte[BYTES];

    private final List<byte[]> sectors = new ArrayList<>();
    private long size;

    Sectors copy() {
        Sectors copy = new Sectors();
        copy.sectors.addAll(sectors);
        copy.size = size;
        return copy;
    }

    long size() {
        return size;
    }

    byte[] sector(int index) {
        return index < sectors.size() ? sectors.get(index) : ZEROS;
    }

    void setSector(int index, byte[] bytes) {
        while (sectors.size() <= index) {
            sectors.add(ZEROS);
        }
        sectors.set(index, bytes);
    }

    int read(long position, byte[] into, int offset, int length) {
        int count = (int) Math.max(0, Math.min(length, size - position));
        for (int done = 0; done < count; ) {
            int within = (int) ((position + done) % BYTES);
            int part = Math.min(count - done, BYTES - within);
            System.arraycopy(sector((int) ((position + done) / BYTES)), within, into, offset + done, part);
            done += part;
        }
        return count;
    }

    void write(long position, byte[] from, int offset, int length) {
        for (int done = 0; done < length; ) {
            int index = (int) ((position + done) / BYTES);
            int within = (int) ((position + done) % BYTES);
            int part = Math.min(length - done, BYTES - within);
            byte[] changed = sector(index).clone();
            System.arraycopy(from, offset + done, changed, within, part);
            setSector(index, changed);
            done += part;
        }
        size = Math.max(size, position + length);
    }

    void resize(long newSize) {
        int kept = (int) ((newSize + BYTES - 1) / BYTES);
        sectors.subList(Math.min(kept, sectors.size()), sectors.size()).clear();
        if (newSize % BYTES != 0) {
            setSector(kept - 1, Arrays.copyOf(Arrays.copyOf(sector(kept - 1), (int) (newSize % BYTES)), BYTES));
        }
        size = newSize;
    }
}
