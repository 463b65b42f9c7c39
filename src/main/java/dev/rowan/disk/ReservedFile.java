package dev.rowan.disk;

/**
 * Claims a file's space ahead of need by writing zeros, so that later writes there cannot meet a full disk. Owned by
 * the engine thread; other threads may use {@link #file()} below the reserved size.
 */
public final class ReservedFile implements AutoCloseable {
    private static final byte[] ZEROS = new byte[256 * 1024];

    private final DiskFile file;
    private long reservedBytes;

    public ReservedFile(DiskFile file) {
        this.file = file;
        this.reservedBytes = file.size();
    }

    public DiskFile file() {
        return file;
    }

    public long reservedBytes() {
        return reservedBytes;
    }

    /**
     * Grows the file to the size, in whole sectors, so that growing it again never touches one that is in use. On a
     * full disk it gives back what it took, and throws.
     */
    public void reserve(long atLeast) {
        long bytes = wholeSectors(atLeast);
        try {
            for (long at = reservedBytes; at < bytes; at += ZEROS.length) {
                file.write(at, ZEROS, 0, (int) Math.min(ZEROS.length, bytes - at));
            }
        } catch (DiskException e) {
            if (e.isFull()) {
                file.truncate(reservedBytes);
            }
            throw e;
        }
        reservedBytes = Math.max(reservedBytes, bytes);
    }

    /** As {@link #reserve}, but in whole steps while the disk has room for them. */
    public void reserve(long bytes, int stepBytes) {
        if (bytes <= reservedBytes) {
            return;
        }
        try {
            reserve((bytes + stepBytes - 1) / stepBytes * stepBytes);
        } catch (DiskException e) {
            if (!e.isFull()) {
                throw e;
            }
            reserve(bytes);
        }
    }

    /** Notes that the caller has itself written every byte up to the size. */
    public void written(long bytes) {
        reservedBytes = Math.max(reservedBytes, bytes);
    }

    /** Gives back all space past the size. */
    public void shrink(long bytes) {
        reservedBytes = Math.min(reservedBytes, wholeSectors(Math.min(reservedBytes, bytes)));
        if (file.size() > reservedBytes) {
            file.truncate(reservedBytes);
        }
    }

    @Override
    public void close() {
        file.close();
    }

    private static long wholeSectors(long bytes) {
        return (bytes + Disk.SECTOR_BYTES - 1) / Disk.SECTOR_BYTES * Disk.SECTOR_BYTES;
    }
}
