package dev.rowan.query;

import static java.lang.Double.doubleToRawLongBits;
import static java.lang.Double.longBitsToDouble;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.FloatText;
import dev.rowan.table.KeyCodec;
import dev.rowan.table.Row;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.util.Arrays;

/**
 * Folds one column's values into some slots of a {@link Tally}. Each is exact, so its result is the same in whatever order
 * and parts the rows come: no index, thread or spill changes it. Immutable.
 */
abstract sealed class Accumulator {
    static final byte[] NOTHING = {};

    /** The number slots that each has. The first counts its values. */
    static final int SLOTS = 3;

    final int column;
    final int at;

    Accumulator(int column, int at) {
        this.column = column;
        this.at = at;
    }

    /** The row's value is not null. Returns the bytes that the tally has grown by. */
    abstract int add(Tally tally, Row row);

    /** The other has at least one value. */
    abstract void merge(Tally into, Tally other);

    long values(Tally tally) {
        return tally.numbers[at];
    }

    /** An exact sum, for a tally with at least one value. */
    abstract static sealed class Sum extends Accumulator {
        Sum(int column, int at) {
            super(column, at);
        }

        /** As a JSON number. */
        abstract String text(Tally tally);

        abstract double mean(Tally tally);
    }

    /** In 128 bits, which no table has the rows to overflow. */
    static final class IntegerSum extends Sum {
        IntegerSum(int column, int at) {
            super(column, at);
        }

        @Override
        int add(Tally tally, Row row) {
            add(tally.numbers, 1, row.number(column), row.number(column) >> 63);
            return 0;
        }

        @Override
        void merge(Tally into, Tally other) {
            add(into.numbers, other.numbers[at], other.numbers[at + 1], other.numbers[at + 2]);
        }

        @Override
        String text(Tally tally) {
            return fitsLong(tally)
                    ? Long.toString(tally.numbers[at + 1])
                    : wide(tally).toString();
        }

        @Override
        double mean(Tally tally) {
            return (fitsLong(tally)
                            ? (double) tally.numbers[at + 1]
                            : wide(tally).doubleValue())
                    / values(tally);
        }

        private void add(long[] slots, long values, long low, long high) {
            slots[at] += values;
            slots[at + 1] += low;
            slots[at + 2] += high + (Long.compareUnsigned(slots[at + 1], low) < 0 ? 1 : 0);
        }

        private boolean fitsLong(Tally tally) {
            return tally.numbers[at + 2] == tally.numbers[at + 1] >> 63;
        }

        private BigInteger wide(Tally tally) {
            return new BigInteger(new ByteWriter()
                    .putLong(tally.numbers[at + 2])
                    .putLong(tally.numbers[at + 1])
                    .toArray());
        }
    }

    /**
     * Rounded once, at the end. Two doubles hold the sum and its rounding errors, which is exact for values within about
     * fifteen orders of magnitude. What they cannot hold goes to a whole number of the least double.
     */
    static final class FloatSum extends Sum {
        private static final int LEAST_EXPONENT = 1_074;
        private static final int FRACTION_BITS = 52;
        private static final BigDecimal LEAST = new BigDecimal(Double.MIN_VALUE);

        private final int rest;

        FloatSum(int column, int at, int textSlot) {
            super(column, at);
            this.rest = textSlot;
        }

        @Override
        int add(Tally tally, Row row) {
            tally.numbers[at]++;
            return add(tally, longBitsToDouble(row.number(column)));
        }

        @Override
        void merge(Tally into, Tally other) {
            into.numbers[at] += other.numbers[at];
            add(into, longBitsToDouble(other.numbers[at + 1]));
            add(into, longBitsToDouble(other.numbers[at + 2]));
            if (other.texts[rest].length > 0) {
                addToRest(into, rest(other));
            }
        }

        /** A sum past the greatest double is still a JSON number. */
        @Override
        String text(Tally tally) {
            double sum = rounded(tally);
            return Double.isFinite(sum)
                    ? FloatText.of(sum)
                    : exact(tally)
                            .round(new MathContext(17))
                            .stripTrailingZeros()
                            .toString();
        }

        @Override
        double mean(Tally tally) {
            double sum = rounded(tally);
            return Double.isFinite(sum)
                    ? sum / values(tally)
                    : exact(tally)
                            .divide(BigDecimal.valueOf(values(tally)), MathContext.DECIMAL128)
                            .doubleValue();
        }

        private int add(Tally tally, double value) {
            double high = longBitsToDouble(tally.numbers[at + 1]);
            double low = longBitsToDouble(tally.numbers[at + 2]);
            double newHigh = high + value;
            double error = error(high, value, newHigh);
            double newLow = low + error;
            // Not a number after an overflow, and so not 0 either.
            if (error(low, error, newLow) != 0) {
                return addToRest(tally, units(value));
            }
            tally.numbers[at + 1] = doubleToRawLongBits(newHigh);
            tally.numbers[at + 2] = doubleToRawLongBits(newLow);
            return 0;
        }

        /** Knuth's two-sum: exactly what rounding took from the sum of two doubles. */
        private static double error(double one, double other, double sum) {
            double otherPart = sum - one;
            return (one - (sum - otherPart)) + (other - otherPart);
        }

        private int addToRest(Tally tally, BigInteger units) {
            int before = tally.texts[rest].length;
            tally.texts[rest] = rest(tally).add(units).toByteArray();
            return tally.texts[rest].length - before;
        }

        private BigInteger rest(Tally tally) {
            return tally.texts[rest].length == 0 ? BigInteger.ZERO : new BigInteger(tally.texts[rest]);
        }

        private static BigInteger units(double value) {
            int exponent = Math.max(Math.getExponent(value), Double.MIN_EXPONENT) - FRACTION_BITS;
            return BigInteger.valueOf((long) Math.scalb(value, -exponent)).shiftLeft(exponent + LEAST_EXPONENT);
        }

        private double rounded(Tally tally) {
            return tally.texts[rest].length == 0
                    ? longBitsToDouble(tally.numbers[at + 1]) + longBitsToDouble(tally.numbers[at + 2])
                    : Double.parseDouble(exact(tally).toString());
        }

        private BigDecimal exact(Tally tally) {
            BigInteger units = rest(tally)
                    .add(units(longBitsToDouble(tally.numbers[at + 1])))
                    .add(units(longBitsToDouble(tally.numbers[at + 2])));
            return new BigDecimal(units).multiply(LEAST);
        }
    }

    /** The least or the greatest value. */
    abstract static sealed class Extreme extends Accumulator {
        /** 1 for the greatest, and -1 for the least. */
        final int sign;

        Extreme(int column, int at, int sign) {
            super(column, at);
            this.sign = sign;
        }

        /** For a tally with at least one value. */
        abstract void copyTo(Row result, int position, Tally tally);
    }

    static final class NumberExtreme extends Extreme {
        private final boolean floats;

        NumberExtreme(int column, int at, int sign, boolean floats) {
            super(column, at, sign);
            this.floats = floats;
        }

        @Override
        int add(Tally tally, Row row) {
            offer(tally.numbers, rank(row.number(column)));
            return 0;
        }

        @Override
        void merge(Tally into, Tally other) {
            offer(into.numbers, other.numbers[at + 1]);
        }

        @Override
        void copyTo(Row result, int position, Tally tally) {
            result.setNumber(position, rank(tally.numbers[at + 1]));
        }

        private void offer(long[] slots, long rank) {
            if (slots[at]++ == 0 || Long.compare(rank, slots[at + 1]) == sign) {
                slots[at + 1] = rank;
            }
        }

        /** Undoes itself, but for the sign of a zero. */
        private long rank(long number) {
            return floats ? KeyCodec.floatRank(number) : number;
        }
    }

    static final class TextExtreme extends Extreme {
        private final int slot;

        TextExtreme(int column, int at, int sign, int textSlot) {
            super(column, at, sign);
            this.slot = textSlot;
        }

        @Override
        int add(Tally tally, Row row) {
            return offer(tally, row.array(column), row.offset(column), row.offset(column) + row.length(column));
        }

        @Override
        void merge(Tally into, Tally other) {
            offer(into, other.texts[slot], 0, other.texts[slot].length);
        }

        @Override
        void copyTo(Row result, int position, Tally tally) {
            result.setBytes(position, tally.texts[slot], 0, tally.texts[slot].length);
        }

        private int offer(Tally tally, byte[] text, int from, int to) {
            byte[] best = tally.texts[slot];
            if (tally.numbers[at]++ == 0
                    || Integer.signum(Arrays.compareUnsigned(text, from, to, best, 0, best.length)) == sign) {
                tally.texts[slot] = Arrays.copyOfRange(text, from, to);
            }
            return tally.texts[slot].length - best.length;
        }
    }
}
