package dev.rowan.transfer.grid;

import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.records.Fields;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A record that is being judged by its looks, its cells stripped unless they were quoted. */
public final class Line {
    /** How many of a file's first records are judged. */
    public static final int SAMPLE = 100;

    /** Words that name a column far more often than they fill one. */
    private static final Set<String> USUAL_NAMES = Set.of(
            "id",
            "key",
            "code",
            "name",
            "firstname",
            "lastname",
            "username",
            "title",
            "description",
            "email",
            "phone",
            "address",
            "city",
            "country",
            "date",
            "type",
            "category",
            "status",
            "value",
            "amount",
            "price");

    private static final List<String> COMMENT_STARTS = List.of("#", "//", "--", "%");

    /** What the file shows of a record beside its cells. */
    public enum Trait {
        /** An empty row stands right above it. */
        AFTER_GAP,
        /** It has a space beside every delimiter. */
        PADDED,
        /** It has one after some delimiter, as prose does. */
        SPACED,
        /** Its first cell has quotes. */
        STARTS_QUOTED,
        /** Every cell has. */
        QUOTED
    }

    private final long number;
    private final List<String> cells;
    private final Set<Trait> traits;
    private @Nullable List<Look> looks;

    public Line(long number, List<String> cells, Set<Trait> traits) {
        this.number = number;
        this.cells = cells;
        this.traits = traits;
    }

    static Line of(Fields fields) {
        List<String> cells = IntStream.range(0, fields.count())
                .mapToObj(i -> fields.hasValue(i) ? fields.text(i).strip() : "")
                .toList();
        return new Line(fields.line, cells, Set.of());
    }

    /** With empty cells added, up to a count. */
    Line paddedTo(int count) {
        return new Line(
                number,
                Stream.concat(cells.stream(), Stream.generate(() -> ""))
                        .limit(count)
                        .toList(),
                traits);
    }

    public long number() {
        return number;
    }

    public List<String> cells() {
        return cells;
    }

    public boolean is(Trait trait) {
        return traits.contains(trait);
    }

    /** Blank past the last cell. */
    Look look(int position) {
        if (looks == null) {
            looks = cells.stream().map(Look::of).toList();
        }
        return position < looks.size() ? looks.get(position) : Look.BLANK;
    }

    int filled() {
        return (int) cells.stream().filter(cell -> !cell.isBlank()).count();
    }

    /** How many empty cells it starts with. */
    int indent() {
        return (int) cells.stream().takeWhile(String::isBlank).count();
    }

    /** Up to its last cell that is not empty. */
    int width() {
        int width = cells.size();
        while (width > 0 && cells.get(width - 1).isBlank()) {
            width--;
        }
        return width;
    }

    /** Whether it holds a number or a date. */
    boolean hasValues() {
        return looks().anyMatch(Look::isNumberOrDate);
    }

    boolean hasValuesOtherThanYears() {
        return looks().anyMatch(look -> look == Look.NUMBER || look == Look.DATE);
    }

    boolean hasDistinctCells() {
        return cells.stream().filter(cell -> !cell.isBlank()).distinct().count() == filled();
    }

    boolean hasUsualName() {
        return cells.stream().map(ColumnNames::fold).anyMatch(USUAL_NAMES::contains);
    }

    /** Whether it could name columns. */
    boolean isAllNames() {
        return !hasValuesOtherThanYears() && hasDistinctCells();
    }

    /** What it starts with, if comments often do. */
    @Nullable
    String commentStart() {
        return cells.isEmpty()
                ? null
                : COMMENT_STARTS.stream()
                        .filter(cells.get(0)::startsWith)
                        .findFirst()
                        .orElse(null);
    }

    Stream<Look> looks() {
        return IntStream.range(0, cells.size()).mapToObj(this::look);
    }
}
