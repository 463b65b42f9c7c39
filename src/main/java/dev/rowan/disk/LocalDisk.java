package dev.rowan.disk;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A real directory, locked against other processes for as long as it is open. */
public final class LocalDisk implements Disk {
    private static final String LOCK = "rowan.lock";
    private static final boolean POSIX =
            FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

    /** Closing any descriptor of a file drops the process's lock on it, so a second opener must not get that far. */
    private static final Set<Path> OPEN_HERE = ConcurrentHashMap.newKeySet();

    /** A lock on a directory. */
    interface Claim extends AutoCloseable {
        @Override
        void close();
    }

    private final Path directory;
    private final FileChannel lock;

    private LocalDisk(Path directory, FileChannel lock) {
        this.directory = directory;
        this.lock = lock;
    }

    /** Opens the directory, creating it if it is absent. */
    public static LocalDisk open(Path directory) {
        try {
            createDurably(directory.toAbsolutePath());
            Path real = directory.toRealPath();
            if (!OPEN_HERE.add(real)) {
                throw inUse(directory);
            }
            try {
                return new LocalDisk(real, lock(directory));
            } catch (IOException | RuntimeException e) {
                OPEN_HERE.remove(real);
                throw e;
            }
        } catch (FileAlreadyExistsException e) {
            throw new CannotOpenException(e.getFile() + " is not a directory", e);
        } catch (IOException e) {
            throw new CannotOpenException(
                    "cannot write to the data directory " + directory + ": " + LocalFile.reason(e), e);
        }
    }

    /** Keeps writers out of a directory, without writing to it. One without a lock file has no writer. */
    static Claim share(Path directory) {
        try {
            Path real = directory.toRealPath();
            if (!Files.exists(real.resolve(LOCK))) {
                return () -> {};
            }
            if (!OPEN_HERE.add(real)) {
                throw inUse(directory);
            }
            try {
                FileChannel channel = FileChannel.open(real.resolve(LOCK), READ);
                if (channel.tryLock(0, Long.MAX_VALUE, true) == null) {
                    channel.close();
                    throw inUse(directory);
                }
                return new LocalDisk(real, channel)::close;
            } catch (IOException | RuntimeException e) {
                OPEN_HERE.remove(real);
                throw e;
            }
        } catch (IOException e) {
            throw unreadable(directory, e);
        }
    }

    /** The operating system's words, without the path that Java adds. */
    public static String reason(IOException e) {
        return LocalFile.reason(e);
    }

    /** Throws if it cannot tell, as in another user's directory. */
    public static boolean holds(Path directory, String name) {
        try {
            Files.readAttributes(directory.resolve(name), BasicFileAttributes.class);
            return true;
        } catch (NoSuchFileException absent) {
            return false;
        } catch (IOException e) {
            if (e instanceof AccessDeniedException || Files.isDirectory(directory)) {
                throw unreadable(directory, e);
            }
            return false;
        }
    }

    /** Creates a directory and its parents, for files that a library writes by itself. */
    public static void createDurably(Path directory) throws IOException {
        Path parent = directory.getParent();
        if (parent != null && !Files.isDirectory(directory)) {
            createDurably(parent);
            Files.createDirectories(directory, ownerOnly("rwx------"));
            sync(parent);
        }
    }

    private static FileChannel lock(Path directory) throws IOException {
        FileChannel channel = FileChannel.open(directory.resolve(LOCK), Set.of(CREATE, WRITE), ownerOnly("rw-------"));
        if (!Files.isWritable(directory)) {
            channel.close();
            throw new IOException("Permission denied");
        }
        if (channel.tryLock() == null) {
            channel.close();
            throw inUse(directory);
        }
        return channel;
    }

    private static CannotOpenException unreadable(Path directory, IOException e) {
        return new CannotOpenException("cannot read the data directory " + directory + ": " + reason(e), e);
    }

    private static CannotOpenException inUse(Path directory) {
        return new CannotOpenException(
                "the data directory " + directory + " is in use by another Rowan process; stop it, or choose another");
    }

    private static FileAttribute<?>[] ownerOnly(String permissions) {
        return POSIX
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
                }
                : new FileAttribute<?>[0];
    }

    /** Makes the creations, renames and deletions in a directory durable. */
    public static void sync(Path directory) throws IOException {
        // Windows cannot open a directory; NTFS journals its changes by itself.
        if (POSIX) {
            try (FileChannel channel = FileChannel.open(directory, READ)) {
                channel.force(true);
            }
        }
    }

    @Override
    public List<String> list() {
        return list(directory);
    }

    static List<String> list(Path directory) {
        try (Stream<Path> files = Files.list(directory)) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw LocalFile.readFailure("list the data directory", e);
        }
    }

    @Override
    public DiskFile open(String name) {
        return open(name, Set.of(READ, WRITE));
    }

    @Override
    public DiskFile create(String name) {
        return open(name, Set.of(READ, WRITE, CREATE, TRUNCATE_EXISTING));
    }

    private DiskFile open(String name, Set<OpenOption> options) {
        try {
            return new LocalFile(directory.resolve(name), options, ownerOnly("rw-------"));
        } catch (IOException e) {
            throw LocalFile.writeFailure("open " + name, directory, e);
        }
    }

    @Override
    public void rename(String from, String to) {
        try {
            Files.move(directory.resolve(from), directory.resolve(to), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw LocalFile.writeFailure("rename " + from, directory, e);
        }
    }

    @Override
    public void delete(String name) {
        try {
            Files.deleteIfExists(directory.resolve(name));
        } catch (IOException e) {
            throw LocalFile.writeFailure("delete " + name, directory, e);
        }
    }

    @Override
    public void syncDirectory() {
        try {
            sync(directory);
        } catch (IOException e) {
            throw LocalFile.syncFailure("the data directory", e);
        }
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            throw LocalFile.readFailure("unlock the data directory", e);
        } finally {
            OPEN_HERE.remove(directory);
        }
    }
}
