package dev.rowan.transfer.grid;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.records.Notes;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says what speaks against the header that was found for a new table: by a refusal, or by a note if it is little. */
final class HeaderDoubts {
    private static final int MAX_ROWS_OF_UNITS = 5;

    private HeaderDoubts() {}

    static void raise(Sample sample) {
        Line header = sample.header();
        Profile rows = new Profile(sample.rows());
        Notes notes = sample.context.notes();
        boolean standsOut = rows.contrastsWith(header) || header.hasUsualName();
        boolean valuesFirst = header.look(0).isNumberOrDate() && header.hasValuesOtherThanYears();
        Line next = Titles.nextCandidate(sample.lines, sample.position());
        if (next != null && header.hasValuesOtherThanYears()) {
            throw refuse(
                    Code.AMBIGUOUS,
                    header,
                    "this line holds values, and line " + next.number() + " looks more like the header; pass header="
                            + next.number());
        }
        if (valuesFirst || (!standsOut && rows.hasValueLike(header) && !countsUp(header))) {
            throw refuse(
                    valuesFirst ? Code.INVALID_FILE : Code.AMBIGUOUS,
                    header,
                    "this line holds values, but a header must name the columns; if it is a row, pass header=none"
                            + asComment(sample));
        }
        if (header.hasValuesOtherThanYears() || !standsOut) {
            notes.add("line " + header.number() + " was taken as the header, though "
                    + (header.hasValuesOtherThanYears() ? "it holds numbers or dates" : "it looks like the lines below")
                    + "; if it is a row, pass header=none");
        }
        if (sample.context.region().skipFirst() == 0) {
            noteRowsOfWords(sample.rows(), rows, next, notes);
        }
    }

    private static String asComment(Sample sample) {
        Line header = sample.header();
        boolean belowComment = sample.context.marks().comment() != null
                && sample.position() == 0
                && header.number() > 1
                && !header.is(Line.Trait.AFTER_GAP);
        return belowComment ? ", or header=" + (header.number() - 1) + " if the comment above has the names" : "";
    }

    private static Refusal refuse(Code code, Line header, String fault) {
        return new Refusal(code, fault + ", or header=" + header.number() + " if these are the names")
                .atLine(header.number());
    }

    /** As the columns of a table of hours, sizes or years do. */
    private static boolean countsUp(Line header) {
        long[] numbers = header.cells().stream()
                .filter(cell -> cell.matches("\\d{1,9}"))
                .mapToLong(Long::parseLong)
                .toArray();
        long step = numbers.length < 2 ? 0 : numbers[1] - numbers[0];
        return step > 0
                && (step == 1 || numbers.length > 2)
                && IntStream.range(1, numbers.length).allMatch(i -> numbers[i] - numbers[i - 1] == step);
    }

    private static void noteRowsOfWords(List<Line> rows, Profile profile, @Nullable Line next, Notes notes) {
        int count =
                (int) rows.stream().takeWhile(row -> !profile.resembles(row)).count();
        boolean units = count > 0
                && count <= MAX_ROWS_OF_UNITS
                && count < rows.size()
                && rows.stream().limit(count).noneMatch(row -> profile.fits(row) || row.hasValuesOtherThanYears());
        String asHeader =
                next == null ? "" : "if line " + next.number() + " is the header, pass header=" + next.number();
        if (units) {
            notes.add("line " + rows.get(0).number()
                    + " was stored as a row, though unlike those below it has no number or date; if it holds units or more names, pass skipFirst="
                    + count + (next == null ? "" : "; " + asHeader));
        } else if (next != null
                && next.number() <= rows.get(Math.min(count, rows.size() - 1)).number()) {
            notes.add("the lines above line " + next.number() + " are unlike those below; " + asHeader);
        }
    }
}
