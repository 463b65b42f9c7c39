package dev.rowan.query;

import dev.rowan.table.Filter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a test asks of a value. Stored by position: only add at the end. */
public enum Operator {
    EQ(Filter.Op.EQ),
    NE(Filter.Op.NE),
    GT(Filter.Op.GT),
    GTE(Filter.Op.GTE),
    LT(Filter.Op.LT),
    LTE(Filter.Op.LTE),
    PREFIX(Filter.Op.PREFIX),
    IN(Filter.Op.IN),
    IS_NULL(Filter.Op.IS_NULL),
    NOT_NULL(Filter.Op.NOT_NULL),
    CONTAINS(null),
    SUFFIX(null),
    IEQ(null),
    IPREFIX(null),
    ICONTAINS(null);

    /** The same as a {@link Filter}, if the order of values is enough to decide it. */
    final Filter.@Nullable Op ordered;

    Operator(Filter.@Nullable Op ordered) {
        this.ordered = ordered;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    public boolean needsText() {
        return ordered == null || this == PREFIX;
    }

    boolean folds() {
        return this == IEQ || this == IPREFIX || this == ICONTAINS;
    }

    /** Whether a comparison holds for a value that is below (negative), at or above its operand. */
    static boolean holds(Filter.Op comparison, int order) {
        return switch (comparison) {
            case EQ -> order == 0;
            case NE -> order != 0;
            case GT -> order > 0;
            case GTE -> order >= 0;
            case LT -> order < 0;
            case LTE -> order <= 0;
            default -> throw new IllegalArgumentException(comparison + " is not a comparison");
        };
    }
}
