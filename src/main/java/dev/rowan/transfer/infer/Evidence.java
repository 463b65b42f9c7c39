package dev.rowan.transfer.infer;

import dev.rowan.table.Refusal;
import dev.rowan.transfer.DateOrder;
import dev.rowan.transfer.records.Fields;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What every cell of one of a file's columns could be, gathered in one pass. */
final class Evidence {
    private static final Set<String> TRUE_OR_FALSE = Set.of("true", "false");

    /** A cell, for a message. */
    record Witness(String text, long line) {
        @Override
        public String toString() {
            return Refusal.quote(text) + (line > 0 ? " on line " + line : "");
        }
    }

    /** The column read as numbers with one decimal mark. */
    static final class AsNumbers {
        /** Cells that only this mark can read. */
        long own;

        boolean all = true;
        boolean integers = true;
        boolean doubles = true;
        boolean whole = true;
        boolean fractions;
        final Set<Character> groupMarks = new HashSet<>();

        private void add(Numbers.@Nullable Reading number, boolean alone) {
            all &= number != null && !number.code();
            if (number != null) {
                own += alone ? 1 : 0;
                integers = integers && number.isInteger();
                doubles = doubles && number.survivesAsDouble();
                whole = whole && Numbers.wholeValue(number.plain()).isPresent();
                fractions |= number.fraction();
                if (number.groupMark() != Numbers.NO_GROUPS) {
                    groupMarks.add(number.groupMark());
                }
            }
        }
    }

    final AsNumbers withPoint = new AsNumbers();
    final AsNumbers withComma = new AsNumbers();

    /** The first cell that is another number with each mark, and the first that is another date in each order. */
    @Nullable
    Witness twoNumbers;

    @Nullable
    Witness twoDates;

    /** The first cell that is a date in only that order. */
    final Map<DateOrder, Witness> onlyIn = new EnumMap<>(DateOrder.class);

    final Set<Fields.Kind> kinds = EnumSet.noneOf(Fields.Kind.class);
    long values;
    int longestBytes;
    boolean dates = true;
    boolean timestamps = true;
    boolean booleans = true;

    /** A column of nothing but "no" may be Norway. */
    boolean plainlyBoolean;

    boolean hasEmptyText;
    boolean hasBareValue;

    /** The first cell that is no number, date or boolean. */
    @Nullable
    Witness firstText;

    long typedBeforeText;

    private final boolean inferring;

    /** For an existing column, the conventions matter even after a cell that does not fit. */
    Evidence(boolean inferring) {
        this.inferring = inferring;
    }

    void add(Fields fields, int position) {
        Fields.Kind kind = fields.kind(position);
        if (kind == Fields.Kind.ABSENT || kind == Fields.Kind.NULL) {
            return;
        }
        if (fields.isBlank(position)) {
            hasEmptyText |= kind == Fields.Kind.QUOTED;
            return;
        }
        values++;
        kinds.add(kind);
        hasBareValue |= kind == Fields.Kind.BARE;
        longestBytes = Math.max(longestBytes, fields.end(position) - fields.start(position));
        if ((inferring && firstText != null) || kind == Fields.Kind.NESTED) {
            return;
        }
        long plain = Numbers.plainInteger(fields, position);
        if (plain != Numbers.NOT_PLAIN && Math.abs(plain) < 1L << 53) {
            dates = false;
            timestamps = false;
            booleans = false;
        } else {
            // Spaces inside quotes are part of the value, and a number would lose them.
            addText(
                    (kind == Fields.Kind.STRING || kind == Fields.Kind.QUOTED) && inferring
                            ? fields.text(position)
                            : fields.text(position).strip(),
                    fields.line,
                    kind);
        }
    }

    private void addText(String text, long line, Fields.Kind kind) {
        boolean onlyNoSoFar = booleans && !plainlyBoolean;
        boolean number = addNumber(text, line, kind);
        boolean date = !number && addDate(text, line);
        dates &= date;
        timestamps &= date;
        String word = number || date || text.length() > "false".length() ? "" : text.toLowerCase(Locale.ROOT);
        plainlyBoolean |= TRUE_OR_FALSE.contains(word) || word.equals("yes");
        booleans &= TRUE_OR_FALSE.contains(word) || word.equals("yes") || word.equals("no");
        if (firstText == null && !withPoint.all && !withComma.all && !dates && !timestamps && !booleans) {
            firstText = new Witness(text, line);
            typedBeforeText = onlyNoSoFar ? 0 : values - 1;
        }
    }

    private boolean addNumber(String text, long line, Fields.Kind kind) {
        Numbers.Reading point = Numbers.read(text, '.');
        if (kind == Fields.Kind.NUMBER && point != null) {
            // JSON has said that it is a number, however it looks.
            withPoint.add(
                    new Numbers.Reading(point.plain(), Numbers.NO_GROUPS, point.fraction(), point.exponent(), false),
                    false);
            return true;
        }
        Numbers.Reading comma = Numbers.read(text, ',');
        withPoint.add(point, comma == null);
        withComma.add(comma, point == null);
        if (twoNumbers == null
                && point != null
                && comma != null
                && !point.plain().equals(comma.plain())) {
            twoNumbers = new Witness(text, line);
        }
        return point != null || comma != null;
    }

    private boolean addDate(String text, long line) {
        Dates.Reading dayFirst = Dates.read(text, DateOrder.DMY);
        Dates.Reading monthFirst = dayFirst == null || dayFirst.ordered() ? Dates.read(text, DateOrder.MDY) : dayFirst;
        Dates.Reading date = dayFirst == null ? monthFirst : dayFirst;
        if (date == null) {
            return false;
        }
        if (dayFirst == null || monthFirst == null) {
            onlyIn.putIfAbsent(dayFirst == null ? DateOrder.MDY : DateOrder.DMY, new Witness(text, line));
        } else if (twoDates == null && dayFirst.day() != monthFirst.day()) {
            twoDates = new Witness(text, line);
        }
        dates &= !date.timed();
        timestamps &= date.zoned() && date.exact();
        return true;
    }
}
