package dev.rowan;

import java.util.stream.LongStream;

/** The seeds of random tests. {@code -Drowan.rounds=N} runs N times as many, and {@code -Drowan.seed=S} repeats one. */
public final class Seeds {
    private Seeds() {}

    public static LongStream of(int quickCount) {
        Long only = Long.getLong("rowan.seed");
        return only != null ? LongStream.of(only) : LongStream.range(0, (long) quickCount * rounds());
    }

    public static int rounds() {
        return Integer.getInteger("rowan.rounds", 1);
    }
}
