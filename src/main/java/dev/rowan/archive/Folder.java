package dev.rowan.archive;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.LocalDisk;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A bucket of files. An object is written under another name, synced, and then renamed. */
final class Folder implements Bucket {
    private final Path root;

    /** Once the root has been seen, its absence means that a mount has gone, and it is not made again. */
    private volatile boolean mayCreate;

    Folder(Path root, boolean mayCreate) {
        this.root = root.toAbsolutePath();
        this.mayCreate = mayCreate;
    }

    @Override
    public void put(String name, byte[] bytes) {
        write(name, bytes, true);
    }

    @Override
    public void putIfAbsent(String name, byte[] bytes) {
        write(name, bytes, false);
    }

    @Override
    public byte @Nullable [] get(String name) {
        try {
            try {
                return Files.readAllBytes(root.resolve(name));
            } catch (NoSuchFileException e) {
                requireRoot();
                return null;
            }
        } catch (IOException e) {
            throw failure("read " + name + " in", e);
        }
    }

    @Override
    public NavigableMap<String, Long> list(String folder) {
        try {
            NavigableMap<String, Long> sizes = new TreeMap<>();
            collect(folder, sizes);
            requireRoot();
            return sizes;
        } catch (IOException e) {
            throw failure("list", e);
        }
    }

    @Override
    public void delete(String name) {
        try {
            requireRoot();
            for (Path path = root.resolve(name); !root.equals(path); path = requireNonNull(path.getParent())) {
                Files.deleteIfExists(path);
            }
        } catch (DirectoryNotEmptyException e) {
            // Only the folders that it has left empty go with it.
        } catch (IOException e) {
            throw failure("delete " + name + " in", e);
        }
    }

    @Override
    public String toString() {
        return root.toString();
    }

    private void write(String name, byte[] bytes, boolean replaces) {
        Path file = root.resolve(name);
        Path folder = requireNonNull(file.getParent());
        try {
            requireRoot();
            createBelowRoot(folder);
            Path draft = Files.createTempFile(folder, file.getFileName() + ".", ".tmp");
            try {
                // Unlike a channel, a stream copies without keeping a direct buffer of that size.
                try (FileOutputStream out = new FileOutputStream(draft.toFile())) {
                    out.write(bytes);
                    out.getFD().sync();
                }
                if (replaces) {
                    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
                } else {
                    link(draft, file);
                }
            } finally {
                Files.deleteIfExists(draft);
            }
            LocalDisk.sync(folder);
        } catch (IOException e) {
            throw failure("write " + name + " in", e);
        }
    }

    private void createBelowRoot(Path folder) throws IOException {
        Path parent = folder.getParent();
        if (parent != null && !folder.equals(root) && !Files.isDirectory(folder)) {
            createBelowRoot(parent);
            try {
                Files.createDirectory(folder);
            } catch (FileAlreadyExistsException e) {
                // The other thread has made it. If it is a file, the write says so.
            }
            LocalDisk.sync(parent);
        }
    }

    /** A link fails atomically if its name is taken. Where there are none, a look before the rename has to do. */
    private static void link(Path draft, Path file) throws IOException {
        try {
            Files.createLink(file, draft);
        } catch (UnsupportedOperationException | FileSystemException e) {
            if (!Files.exists(file)) {
                Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            }
        }
    }

    private void collect(String name, Map<String, Long> sizes) throws IOException {
        Path path = root.resolve(name);
        try {
            BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
            if (!attributes.isDirectory()) {
                sizes.put(name, attributes.size());
                return;
            }
            try (DirectoryStream<Path> entries = Files.newDirectoryStream(path)) {
                for (Path entry : entries) {
                    collect((name.endsWith("/") ? name : name + "/") + entry.getFileName(), sizes);
                }
            }
        } catch (NoSuchFileException e) {
            // It was never made, or has just been renamed or deleted.
        } catch (DirectoryIteratorException e) {
            throw e.getCause();
        }
    }

    private void requireRoot() throws IOException {
        if (mayCreate) {
            LocalDisk.createDurably(root);
            mayCreate = false;
        } else if (!Files.isDirectory(root)) {
            throw new NoSuchFileException(root.toString());
        }
    }

    private ArchiveException failure(String action, IOException e) {
        String reason = e instanceof FileAlreadyExistsException taken
                ? taken.getFile() + " is not a directory"
                : LocalDisk.reason(e);
        return new ArchiveException("cannot " + action + " the archive " + root + ": " + reason, e);
    }
}
