package dev.rowan.disk;

/** A data directory or backup that cannot be used. The message is one line for the operator. */
public final class CannotOpenException extends RuntimeException {
    public CannotOpenException(String message) {
        super(message);
    }

    public CannotOpenException(String message, Throwable cause) {
        super(message, cause);
    }
}
