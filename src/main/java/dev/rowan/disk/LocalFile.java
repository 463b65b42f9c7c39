package dev.rowan.disk;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.util.List;
import java.util.Set;
import java.util.concurrent.AbstractExecutorService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/**
 * A real file. An interrupt closes a FileChannel for every thread, so this is an asynchronous channel whose tasks run
 * on the calling thread: the same pread and pwrite, deaf to interrupts.
 */
final class LocalFile implements DiskFile {
    /** The JDK keeps a direct buffer per thread as large as that thread's largest transfer. */
    private static final int MAX_TRANSFER_BYTES = 256 * 1024;

    private final Path path;
    private final String name;
    private final AsynchronousFileChannel channel;

    LocalFile(Path path, Set<OpenOption> options, FileAttribute<?>[] attributes) throws IOException {
        this.path = path;
        this.name = String.valueOf(path.getFileName());
        this.channel = AsynchronousFileChannel.open(path, options, new CallingThread(), attributes);
    }

    @Override
    public int read(long position, byte[] into, int offset, int length) {
        int done = 0;
        try {
            while (done < length) {
                int count = await(channel.read(slice(into, offset + done, length - done), position + done));
                if (count < 0) {
                    break;
                }
                done += count;
            }
            return done;
        } catch (IOException e) {
            throw readFailure("read " + name, e);
        }
    }

    @Override
    public void write(long position, byte[] from, int offset, int length) {
        try {
            for (int done = 0; done < length; ) {
                done += await(channel.write(slice(from, offset + done, length - done), position + done));
            }
        } catch (IOException e) {
            throw writeFailure("write " + name, path, e);
        }
    }

    @Override
    public void sync() {
        try {
            channel.force(false);
        } catch (IOException e) {
            throw syncFailure(name, e);
        }
    }

    @Override
    public long size() {
        try {
            return channel.size();
        } catch (IOException e) {
            throw readFailure("measure " + name, e);
        }
    }

    @Override
    public void truncate(long size) {
        try {
            channel.truncate(size);
        } catch (IOException e) {
            throw writeFailure("truncate " + name, path, e);
        }
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw readFailure("close " + name, e);
        }
    }

    private static ByteBuffer slice(byte[] bytes, int offset, int length) {
        return ByteBuffer.wrap(bytes, offset, Math.min(length, MAX_TRANSFER_BYTES));
    }

    private static int await(Future<Integer> transfer) throws IOException {
        boolean interrupted = false;
        try {
            while (true) {
                try {
                    return transfer.get();
                } catch (InterruptedException e) {
                    interrupted = true;
                } catch (ExecutionException e) {
                    throw e.getCause() instanceof IOException cause ? cause : new IOException(e);
                }
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    static DiskException readFailure(String action, IOException e) {
        return new DiskException(DiskException.Kind.READ, "cannot " + action + ": " + reason(e), e);
    }

    /** Never {@code FULL}, whatever the cause: after a failed sync, what the file holds is unknown. */
    static DiskException syncFailure(String name, IOException e) {
        return new DiskException(DiskException.Kind.WRITE, "cannot sync " + name + ": " + reason(e), e);
    }

    static DiskException writeFailure(String action, Path where, IOException e) {
        String reason = reason(e);
        // Java hides errno, and its text follows the locale, so ask the file system as well.
        boolean full = reason.contains("No space left")
                || reason.contains("quota exceeded")
                || reason.contains("File too large")
                || (Files.exists(where) && where.toFile().getUsableSpace() < MAX_TRANSFER_BYTES);
        return new DiskException(
                full ? DiskException.Kind.FULL : DiskException.Kind.WRITE, "cannot " + action + ": " + reason, e);
    }

    /** The operating system's words, without the path that Java adds. */
    static String reason(IOException e) {
        if (e instanceof AccessDeniedException) {
            return "Permission denied";
        }
        if (e instanceof NoSuchFileException) {
            return "No such file or directory";
        }
        String reason = e instanceof FileSystemException failure ? failure.getReason() : e.getMessage();
        return reason == null ? e.getClass().getSimpleName() : reason;
    }

    private static final class CallingThread extends AbstractExecutorService {
        @Override
        public void execute(Runnable task) {
            task.run();
        }

        @Override
        public void shutdown() {}

        @Override
        public List<Runnable> shutdownNow() {
            return List.of();
        }

        @Override
        public boolean isShutdown() {
            return false;
        }

        @Override
        public boolean isTerminated() {
            return false;
        }

        @Override
        public boolean awaitTermination(long timeout, TimeUnit unit) {
            return false;
        }
    }
}
