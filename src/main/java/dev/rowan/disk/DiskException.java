package dev.rowan.disk;

import org.jspecify.annotations.Nullable;

/** An operation that the disk failed. The message names a file, never its path, as it may reach a client. */
public final class DiskException extends RuntimeException {
    /** What failed, which decides whether the engine can go on. */
    public enum Kind {
        /** Nothing on disk changed. */
        READ,
        /** No space. Recoverable wherever space was only being claimed. */
        FULL,
        /** A write, sync or directory change, whose effect is now unknown. */
        WRITE
    }

    private final Kind kind;

    public DiskException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }

    public boolean isFull() {
        return kind == Kind.FULL;
    }
}
