package dev.rowan.archive;

import static java.util.Objects.requireNonNull;

/** The archive cannot be reached, or cannot give what was asked. The message is for the operator, and has no secret. */
public sealed class ArchiveException extends RuntimeException permits Flaw, Foreign {
    ArchiveException(String message) {
        super(message);
    }

    ArchiveException(String message, Throwable cause) {
        super(message, cause);
    }

    @Override
    public String getMessage() {
        return requireNonNull(super.getMessage());
    }
}
