package dev.rowan.disk;

import java.util.concurrent.atomic.AtomicLong;

/** Hands out temporary files in the data directory. None is ever synced, and none outlives a restart. Thread-safe. */
public final class Scratch {
    static final String PREFIX = "rowan.scratch.";

    private final Disk disk;
    private final AtomicLong created = new AtomicLong();
    private boolean swept;

    public Scratch(Disk disk) {
        this.disk = disk;
    }

    /** Deletes what a crash left behind. */
    public synchronized void sweepOnce() {
        if (!swept) {
            disk.list().stream().filter(name -> name.startsWith(PREFIX)).forEach(disk::delete);
            swept = true;
        }
    }

    public ScratchFile create() {
        sweepOnce();
        return new ScratchFile(disk, PREFIX + created.incrementAndGet());
    }
}
