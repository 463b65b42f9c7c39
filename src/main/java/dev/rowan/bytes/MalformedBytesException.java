package dev.rowan.bytes;

/** Bytes that no encoder of ours could have written. */
public final class MalformedBytesException extends RuntimeException {
    public MalformedBytesException(String message) {
        super(message);
    }
}
