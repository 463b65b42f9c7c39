package dev.rowan.disk;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** One simulated file: what reads see, what a power cut is sure to leave, and the changes between the two. */
final class Inode {
    /** Sectors as a write left them, from the first; none for a truncation. Either gives the file a size. */
    private record Change(int first, List<byte[]> sectors, long size) {}

    Sectors cached = new Sectors();
    private Sectors durable = new Sectors();
    private final List<Change> unsynced = new ArrayList<>();

    void write(long position, byte[] from, int offset, int length) {
        cached.write(position, from, offset, length);
        int first = (int) (position / Disk.SECTOR_BYTES);
        int last = (int) ((position + length - 1) / Disk.SECTOR_BYTES);
        unsynced.add(new Change(
                first,
                IntStream.rangeClosed(first, last).mapToObj(cached::sector).toList(),
                cached.size()));
    }

    void truncate(long size) {
        cached.resize(size);
        unsynced.add(new Change(0, List.of(), size));
    }

    void sync() {
        for (Change change : unsynced) {
            for (int i = 0; i < change.sectors.size(); i++) {
                durable.setSector(change.first + i, change.sectors.get(i));
            }
            durable.resize(change.size);
        }
        unsynced.clear();
    }

    /** As Linux does: the changes stay readable, but no later sync will write them. */
    void failSync(Random random) {
        durable = afterPowerCut(random).durable;
        unsynced.clear();
    }

    Inode afterKill() {
        Inode copy = new Inode();
        copy.cached = cached.copy();
        copy.durable = durable.copy();
        copy.unsynced.addAll(unsynced);
        return copy;
    }

    /** In any order, each unsynced write is kept, dropped, or torn and garbled sector by sector. */
    Inode afterPowerCut(Random random) {
        Sectors left = durable.copy();
        List<Change> changes = new ArrayList<>(unsynced);
        Collections.shuffle(changes, random);
        long size = left.size();
        for (Change change : changes) {
            int fate = random.nextInt(3);
            size = fate == 0 || random.nextInt(4) == 0 ? size : change.size;
            if (fate != 0 && change.sectors.isEmpty()) {
                left.resize(change.size);
            }
            for (int i = 0; fate != 0 && i < change.sectors.size(); i++) {
                byte[] old = left.sector(change.first + i);
                left.setSector(
                        change.first + i, fate == 1 ? change.sectors.get(i) : torn(old, change.sectors.get(i), random));
            }
        }
        left.resize(size);
        Inode copy = new Inode();
        copy.cached = left;
        copy.durable = left.copy();
        return copy;
    }

    private static byte[] torn(byte[] old, byte[] fresh, Random random) {
        int fate = random.nextInt(4);
        if (fate < 2) {
            return fate == 0 ? old : fresh;
        }
        byte[] sector = old.clone();
        if (fate == 2) {
            System.arraycopy(fresh, 0, sector, 0, random.nextInt(sector.length));
        } else {
            random.nextBytes(sector);
        }
        return sector;
    }
}
