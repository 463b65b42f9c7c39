package dev.rowan.table;

import java.util.List;
import org.apiguardian.api.API;

/** Adding to stored numbers. The amounts travel in a patch, in place of their columns' values. */
@API(status = API.Status.INTERNAL)
public final class Increments {
    private Increments() {}

    /** The position of a column that can be added to. */
    public static int column(Schema schema, String name) {
        int position = schema.position(name, Code.INVALID_ROW);
        Column column = schema.column(position);
        if (schema.key().contains(name)) {
            throw column.refuse("is part of the key, so it cannot be added to");
        }
        if (!column.type().isNumber()) {
            throw column.refuse("is " + column.type().label() + ", and only a number can be added to");
        }
        return position;
    }

    /** As {@link Row#overlay}, but the patch's values for some columns are added to the row's. A null counts as 0. */
    static void overlay(Row row, byte[] patch, List<Integer> summed) {
        if (summed.isEmpty()) {
            row.overlay(patch);
            return;
        }
        Long[] stored = new Long[summed.size()];
        for (int nth = 0; nth < stored.length; nth++) {
            int column = summed.get(nth);
            stored[nth] = row.isNull(column) ? null : row.number(column);
            row.setAbsent(column);
        }
        row.overlay(patch);
        for (int nth = 0; nth < stored.length; nth++) {
            int column = summed.get(nth);
            if (stored[nth] != null) {
                row.setNumber(column, row.isNull(column) ? stored[nth] : sum(row, column, stored[nth]));
            }
            row.checkValue(column);
        }
    }

    private static long sum(Row amounts, int column, long stored) {
        long amount = amounts.number(column);
        if (amounts.type(column) == Type.FLOAT) {
            double sum = Double.longBitsToDouble(stored) + Double.longBitsToDouble(amount);
            if (!Double.isFinite(sum)) {
                throw overflow(amounts, column);
            }
            return Double.doubleToRawLongBits(sum);
        }
        try {
            return Math.addExact(stored, amount);
        } catch (ArithmeticException e) {
            throw overflow(amounts, column);
        }
    }

    private static Refusal overflow(Row amounts, int column) {
        if (amounts.type(column) == Type.DECIMAL) {
            return Decimals.tooLarge(
                    amounts.schema().column(column), "what adding " + Literals.format(amounts, column) + " gives");
        }
        return amounts.schema()
                .column(column)
                .refuse("must be " + Literals.expected(amounts.type(column)) + ", which it would not be after adding "
                        + Literals.format(amounts, column));
    }
}
