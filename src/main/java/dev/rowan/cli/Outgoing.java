package dev.rowan.cli;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A file that is being sent, and how far it got. The HTTP client's thread reads it, and the command's asks. */
final class Outgoing extends FilterInputStream {
    private volatile long lastReadNanos = System.nanoTime();
    private volatile boolean sent;
    private volatile @Nullable IOException failure;

    Outgoing(InputStream file) {
        super(file);
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        try {
            int count = super.read(into, offset, length);
            lastReadNanos = System.nanoTime();
            sent = count < 0;
            return count;
        } catch (IOException e) {
            failure = e;
            throw e;
        }
    }

    /** Until then, the server cannot have begun to apply it. */
    boolean isSent() {
        return sent;
    }

    Duration stillFor() {
        return Duration.ofNanos(System.nanoTime() - lastReadNanos);
    }

    /** The HTTP client would report a file that cannot be read as a fault of the connection. */
    void requireReadable() throws IOException {
        IOException unreadable = failure;
        if (unreadable != null) {
            throw unreadable;
        }
    }
}
