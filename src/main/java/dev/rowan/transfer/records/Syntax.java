package dev.rowan.transfer.records;

/** How much a format says about its values. */
public record Syntax(Family family, char delimiter) {
    public static final Syntax JSON = new Syntax(Family.JSON, '\0');
    public static final Syntax SHEET = new Syntax(Family.SHEET, '\0');

    public enum Family {
        /** Every value is text, and only its spelling tells more. */
        DELIMITED,
        /** Numbers and booleans are marked, and dates are strings. */
        JSON,
        /** Every value has its kind. */
        SHEET
    }

    public static Syntax delimitedBy(char delimiter) {
        return new Syntax(Family.DELIMITED, delimiter);
    }

    public boolean isSheet() {
        return family == Family.SHEET;
    }

    /** The delimiter, for a message. */
    public String describeDelimiter() {
        return delimiter == '\t' ? "a tab" : "'" + delimiter + "'";
    }
}
