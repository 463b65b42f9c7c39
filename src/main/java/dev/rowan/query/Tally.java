package dev.rowan.query;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import java.util.Arrays;

/** What is known so far of one group: its rows, and the slots that its {@link Accumulator}s work in. */
final class Tally {
    private static final byte[][] NO_TEXTS = {};

    long rows;
    final long[] numbers;

    /** Empty where unused. */
    final byte[][] texts;

    Tally(int numberSlots, int textSlots) {
        this.numbers = new long[numberSlots];
        this.texts = textSlots == 0 ? NO_TEXTS : new byte[textSlots][];
        Arrays.fill(texts, Accumulator.NOTHING);
    }

    /** Never empty. */
    byte[] encode(ByteWriter out) {
        out.clear().putVarint(rows);
        for (long number : numbers) {
            out.putVarint(number);
        }
        for (byte[] text : texts) {
            out.putSized(text);
        }
        return out.toArray();
    }

    /** Takes the contents of an encoded tally with the same slots. */
    Tally decode(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        rows = in.getVarint();
        Arrays.setAll(numbers, slot -> in.getVarint());
        Arrays.setAll(texts, slot -> in.getSized());
        return this;
    }
}
