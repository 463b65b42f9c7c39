package dev.rowan.cli;

import static java.util.Objects.requireNonNull;

import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Where a download goes: standard output, or a file that gets its name only once it is whole, checked and synced. */
final class Destination {
    /** Copies a download, and throws if it is not what was asked for. */
    interface Copy {
        void run(InputStream from, OutputStream to) throws IOException;
    }

    private static final FileAttribute<?> OWNER_ONLY =
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"));

    private final Terminal terminal;
    private final @Nullable Path file;

    /** No path, or a dash, is standard output. */
    Destination(Terminal terminal, @Nullable Path path) {
        this.terminal = terminal;
        this.file = path == null || path.toString().equals("-") ? null : path;
        if (file != null && Files.exists(file) && !Files.isRegularFile(file)) {
            throw new Failure(file + " is not a regular file; name one, or - for standard output");
        }
    }

    boolean isFile() {
        return file != null;
    }

    void write(Answer answer, Copy copy) {
        try (InputStream body = file == null ? answer.body() : Progress.of(answer.body(), "Saving", answer.length())) {
            if (file == null) {
                copy.run(body, failing(terminal.out()));
            } else {
                replace(Files.exists(file) ? file.toRealPath() : file.toAbsolutePath(), body, copy);
            }
        } catch (IOException e) {
            throw new Failure(
                    (file == null ? "the output is incomplete: " : "cannot save " + file + ": ") + Failure.reason(e));
        }
    }

    private static void replace(Path target, InputStream body, Copy copy) throws IOException {
        Path folder = requireNonNull(target.getParent());
        Path part = folder.resolve(".rowan" + UUID.randomUUID() + ".part");
        // A signal runs no finally block.
        part.toFile().deleteOnExit();
        boolean posix = folder.getFileSystem().supportedFileAttributeViews().contains("posix");
        // Readable by its owner only, as the data is.
        Files.createFile(part, posix ? new FileAttribute<?>[] {OWNER_ONLY} : new FileAttribute<?>[0]);
        try (FileOutputStream out = new FileOutputStream(part.toFile())) {
            copy.run(body, out);
            out.getFD().sync();
            Files.move(part, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(part);
        }
        // Windows cannot open a directory.
        if (posix && Files.isReadable(folder)) {
            try (FileChannel directory = FileChannel.open(folder)) {
                directory.force(true);
            }
        }
    }

    /** A PrintStream keeps its failures to itself, so a closed pipe would be sent the whole table. */
    private static OutputStream failing(PrintStream console) {
        return new FilterOutputStream(console) {
            @Override
            public void write(byte[] bytes, int offset, int length) throws IOException {
                console.write(bytes, offset, length);
                if (console.checkError()) {
                    throw new IOException("standard output was closed or is full");
                }
            }
        };
    }
}
