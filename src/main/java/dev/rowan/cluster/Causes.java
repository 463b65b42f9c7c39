package dev.rowan.cluster;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.disk.LocalDisk;
import java.nio.file.FileSystemException;
import java.util.Objects;
import java.util.stream.Stream;

/** Words a failure for the operator. Ratis wraps its causes deeply, and Java gives some as a bare path. */
final class Causes {
    private Causes() {}

    /** What went wrong in the first place. */
    static String root(Throwable failure) {
        return words(Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .reduce(failure, (outer, inner) -> inner));
    }

    /** The failure's own words, and those of its root if it leaves them out. */
    static String whole(Throwable failure) {
        String own = words(failure);
        String root = root(failure);
        return own.contains(root) ? own : own + ": " + root;
    }

    private static String words(Throwable failure) {
        return failure instanceof FileSystemException file && file.getReason() == null
                ? file.getMessage() + ": " + LocalDisk.reason(file)
                : requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
    }
}
