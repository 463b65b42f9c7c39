package dev.rowan.transfer.csv;

import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.ImportOptions.Quote;
import org.jspecify.annotations.Nullable;

/**
 * How a delimited file's lines are split into fields.
 *
 * @param padded whether the header has a space beside every delimiter, so that spaces around fields mean nothing
 * @param loose whether to make sense of quotes where RFC 4180 allows none, which costs a second look at each character
 */
record Dialect(
        char delimiter,
        boolean padded,
        Quote quote,
        boolean backslashes,
        @Nullable String comment,
        boolean loose) {
    /** As the sender states it, and as forgiving as can be. */
    static Dialect forSniffing(char delimiter, ImportOptions.Marks marks) {
        Quote quote = marks.quote() == null ? Quote.DOUBLE : marks.quote();
        return new Dialect(delimiter, true, quote, marks.backslashes(), marks.comment(), true);
    }

    Dialect strict(boolean isPadded) {
        return new Dialect(delimiter, isPadded, quote, backslashes, comment, false);
    }

    Dialect loosened() {
        return new Dialect(delimiter, padded, quote, backslashes, comment, true);
    }

    Dialect withoutQuotes() {
        return new Dialect(delimiter, padded, Quote.NONE, backslashes, comment, false);
    }

    Dialect withBackslashes() {
        return new Dialect(delimiter, padded, quote, true, comment, true);
    }

    char quoteCharacter() {
        return switch (quote) {
            case DOUBLE -> '"';
            case SINGLE -> '\'';
            case NONE -> Masking.NO_QUOTE;
        };
    }

    /** Whether FastCSV cannot split it alone. */
    boolean needsMasking() {
        return backslashes || comment != null || loose;
    }
}
