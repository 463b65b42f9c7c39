package dev.rowan.access;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A map that forgets what was least recently used, to stay within a total weight. Thread-safe. */
final class Recent<K, V> {
    private final Map<K, V> entries = new LinkedHashMap<>(16, 0.75f, true);
    private final long mostWeight;
    private final ToLongFunction<V> scale;
    private long weight;

    Recent(long mostWeight, ToLongFunction<V> scale) {
        this.mostWeight = mostWeight;
        this.scale = scale;
    }

    /** For callers, in a small share of the heap. */
    static <K, V> Recent<K, V> inMemory(Function<V, Caller> caller) {
        return new Recent<>(
                Runtime.getRuntime().maxMemory() / 64,
                value -> caller.apply(value).bytes());
    }

    synchronized @Nullable V get(K key) {
        return entries.get(key);
    }

    synchronized void put(K key, V value) {
        V replaced = entries.put(key, value);
        weight += scale.applyAsLong(value) - (replaced == null ? 0 : scale.applyAsLong(replaced));
        while (weight > mostWeight) {
            Iterator<V> oldest = entries.values().iterator();
            weight -= scale.applyAsLong(oldest.next());
            oldest.remove();
        }
    }

    synchronized int size() {
        return entries.size();
    }
}
