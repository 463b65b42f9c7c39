package dev.rowan.cli;

/** Options that do not go together. */
final class Usage extends RuntimeException {
    Usage(String message) {
        super(message);
    }
}
