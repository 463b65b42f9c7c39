package dev.rowan.archive;

import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** A bucket in memory that fails when a test says so. A write that fails may have happened. */
final class MemoryBucket implements Bucket {
    final NavigableMap<String, byte[]> objects = new ConcurrentSkipListMap<>();
    final AtomicLong writes = new AtomicLong();

    /** Asked before each call, and again after each write. */
    volatile BooleanSupplier fails = () -> false;

    /** As some stores do. */
    volatile boolean ignoresConditions;

    MemoryBucket copy() {
        MemoryBucket copy = new MemoryBucket();
        copy.objects.putAll(objects);
        return copy;
    }

    @Override
    public void put(String name, byte[] bytes) {
        write(() -> objects.put(name, bytes));
    }

    @Override
    public void putIfAbsent(String name, byte[] bytes) {
        write(() -> objects.merge(name, bytes, (old, given) -> ignoresConditions ? given : old));
    }

    @Override
    public byte[] get(String name) {
        mayFail();
        return objects.get(name);
    }

    @Override
    public NavigableMap<String, Long> list(String folder) {
        mayFail();
        NavigableMap<String, Long> sizes = new TreeMap<>();
        objects.subMap(folder, folder + Character.MAX_VALUE)
                .forEach((name, bytes) -> sizes.put(name, (long) bytes.length));
        return sizes;
    }

    @Override
    public void delete(String name) {
        write(() -> objects.remove(name));
    }

    @Override
    public String toString() {
        return "in memory";
    }

    private void write(Runnable change) {
        mayFail();
        change.run();
        writes.incrementAndGet();
        mayFail();
    }

    private void mayFail() {
        if (fails.getAsBoolean()) {
            throw new ArchiveException("the store is down");
        }
    }
}
