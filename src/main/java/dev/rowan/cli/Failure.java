package dev.rowan.cli;

import static java.util.Objects.requireNonNullElse;

import java.net.ConnectException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import javax.net.ssl.SSLException;

/** A command that cannot go on. The message is one line for the operator. */
final class Failure extends RuntimeException {
    Failure(String message) {
        super(message);
    }

    Failure(String action, Exception cause) {
        super("cannot " + action + ": " + reason(cause), cause);
    }

    static String reason(Exception cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file or directory";
        }
        if (cause instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (cause instanceof SSLException) {
            return "TLS failed (" + cause.getMessage() + "); check the scheme in --url, and --ca";
        }
        return cause instanceof ConnectException
                ? "no server answers there"
                : requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
    }
}
