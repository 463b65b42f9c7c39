package dev.rowan.disk;

import java.util.List;
import org.apiguardian.api.API;

/**
 * A directory of scratch files inside another. Nothing in it is synced, and closing it deletes all that has not been
 * {@link #keep kept}. So does the next start, after a crash.
 */
@API(status = API.Status.INTERNAL)
public final class ScratchDisk implements Disk {
    private final Disk disk;
    private final String prefix;

    /** The label tells it from others in the same directory. What an earlier one of that label left is deleted. */
    public ScratchDisk(Disk disk, String label) {
        this.disk = disk;
        this.prefix = Scratch.PREFIX + label + ".";
        clear();
    }

    /** Makes a file's contents durable, and gives it a name in the outer directory, which the caller syncs. */
    public void keep(String name, String outerName) {
        try (DiskFile file = disk.open(prefix + name)) {
            file.sync();
        }
        disk.rename(prefix + name, outerName);
    }

    /** To another in the same directory. */
    public void moveTo(String name, ScratchDisk other) {
        disk.rename(prefix + name, other.prefix + name);
    }

    @Override
    public List<String> list() {
        return disk.list().stream()
                .filter(name -> name.startsWith(prefix))
                .map(name -> name.substring(prefix.length()))
                .toList();
    }

    @Override
    public DiskFile open(String name) {
        return new Unsynced(disk.open(prefix + name));
    }

    @Override
    public DiskFile create(String name) {
        return new Unsynced(disk.create(prefix + name));
    }

    @Override
    public void rename(String from, String to) {
        disk.rename(prefix + from, prefix + to);
    }

    @Override
    public void delete(String name) {
        disk.delete(prefix + name);
    }

    @Override
    public void syncDirectory() {}

    @Override
    public void close() {
        clear();
    }

    public void clear() {
        list().forEach(this::delete);
    }

    private record Unsynced(DiskFile file) implements DiskFile {
        @Override
        public int read(long position, byte[] into, int offset, int length) {
            return file.read(position, into, offset, length);
        }

        @Override
        public void write(long position, byte[] from, int offset, int length) {
            file.write(position, from, offset, length);
        }

        @Override
        public void sync() {}

        @Override
        public long size() {
            return file.size();
        }

        @Override
        public void truncate(long size) {
            file.truncate(size);
        }

        @Override
        public void close() {
            file.close();
        }
    }
}
