package dev.rowan.http;

import java.util.concurrent.Executor;

/** Thrown by a feed that has lost nothing, and must be asked for its next piece on one of an executor's threads. */
final class Detour extends RuntimeException {
    final transient Executor executor;

    Detour(Executor executor) {
        super(null, null, false, false);
        this.executor = executor;
    }
}
