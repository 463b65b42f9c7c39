package dev.rowan.archive;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Objects in order, of which the next few are fetched while the caller works. One thread at a time. */
final class Prefetch<T> implements Iterator<T> {
    static final int AHEAD = 4;

    private final Iterator<String> names;
    private final Function<String, T> fetch;
    private final Executor threads;
    private final Deque<CompletableFuture<T>> coming = new ArrayDeque<>();

    Prefetch(List<String> names, Function<String, T> fetch, Executor threads) {
        this.names = names.iterator();
        this.fetch = fetch;
        this.threads = threads;
    }

    @Override
    public boolean hasNext() {
        return !coming.isEmpty() || names.hasNext();
    }

    @Override
    public T next() {
        while (coming.size() <= AHEAD && names.hasNext()) {
            String name = names.next();
            coming.add(CompletableFuture.supplyAsync(() -> fetch.apply(name), threads));
        }
        try {
            return coming.remove().join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
