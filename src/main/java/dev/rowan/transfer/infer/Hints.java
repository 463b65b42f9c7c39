package dev.rowan.transfer.infer;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.table.Type;
import dev.rowan.transfer.DateOrder;
import dev.rowan.transfer.records.Advice;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Syntax;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says why a column that is nearly numbers, dates or booleans did not get that type, and which parameters give it. */
final class Hints {
    private static final int MAX_FOOTER_ROWS = 10;

    private final Conventions conventions;
    private final ImportContext context;
    private final int position;
    private final String name;
    private final Evidence column;
    private final Oddities oddities;

    Hints(Conventions conventions, int position, String name, ImportContext context) {
        this.conventions = conventions;
        this.context = context;
        this.position = position;
        this.name = name;
        this.column = conventions.survey.column(position);
        this.oddities = column.oddities;
    }

    /** Takes the type that the column got, and the one that it would get without its oddities. */
    void explain(Type given, Type withoutOddities) {
        Type wanted = withoutOddities != Type.TEXT && column.amount == null ? withoutOddities : wantedType();
        List<String> remedies = wanted == null || column.isSettledAsText() ? null : remedies(wanted, withoutOddities);
        String verdict = "is " + given.label()
                + (cause() == null ? ", as the file has its values in strings" : " because of " + cause());
        if (remedies != null && wanted != null && !remedies.isEmpty()) {
            String condition = oddities.words == 0
                    ? ""
                    : oddities.allComments ? "if that is a comment, " : "if that is in a footer, ";
            context.notes()
                    .about(
                            name,
                            verdict + "; " + condition + "for " + wanted.label() + ", pass "
                                    + String.join(" and ", remedies));
        } else if (!column.isClean()
                && (column.typedBeforeText > 0
                        || (column.clash == null && column.typed > oddities.words && wanted != null))) {
            context.notes().about(name, verdict);
        }
    }

    private @Nullable Witness cause() {
        NumberEvidence numbers = column.numbers;
        boolean spelled = conventions.survey.syntax().family() == Syntax.Family.DELIMITED;
        return Stream.of(
                        oddities.firstWord,
                        oddities.first,
                        column.clash,
                        column.amount,
                        column.dates.shortYear,
                        column.typedKinds.contains(Fields.Kind.TIMESTAMP) ? null : column.dates.vague,
                        numbers.withPoint.all ? numbers.withPoint.inexact : numbers.withComma.inexact,
                        numbers.plusIsSign() ? null : numbers.plus,
                        spelled ? column.emptyText : null,
                        numbers.versions.collide() ? numbers.versions.shortened() : numbers.grouped,
                        spelled ? numbers.unusual : null,
                        spelled ? numbers.versions.shortened() : null,
                        spelled || column.typedKinds.size() > 1 ? column.example : null)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** The type that the values would take if it were asked for, or null. */
    private @Nullable Type wantedType() {
        if (column.family == null || column.clash != null) {
            return null;
        }
        return switch (column.family) {
            case BOOLEANS -> column.plainlyBoolean ? Type.BOOLEAN : null;
            case DATES ->
                conventions.dateOrders(position).isEmpty() ? null : column.dates.untimed ? Type.DATE : Type.TIMESTAMP;
            case NUMBERS -> column.oneUnit && !column.numbers.mayBeTelephones() ? wantedNumberType() : null;
        };
    }

    private @Nullable Type wantedNumberType() {
        Character mark = conventions.findDecimalMark(position, Type.INTEGER);
        if (mark != null && column.numbers.with(mark).all && column.numbers.with(mark).integers) {
            return Type.INTEGER;
        }
        NumberEvidence.WithMark numbers =
                column.numbers.with(requireNonNullElse(conventions.findDecimalMark(position, Type.FLOAT), '.'));
        // An integer past 64 bits is a code, which rounding would ruin.
        return numbers.all && (numbers.fractions || numbers.inexact == null) ? Type.FLOAT : null;
    }

    /** Null if no parameters give the type. */
    private @Nullable List<String> remedies(Type wanted, Type withoutOddities) {
        List<String> remedies = new ArrayList<>();
        if (oddities.words > 0) {
            String skip = skipWords();
            if (skip == null) {
                return null;
            }
            remedies.add(skip);
        }
        if (!oddities.markers.isEmpty()) {
            remedies.add(Advice.each("null", oddities.markers, "and"));
        }
        List<DateOrder> orders =
                column.family == Evidence.Family.DATES ? conventions.dateOrders(position) : List.of(DateOrder.DMY);
        boolean asked = wanted != withoutOddities
                || column.amount != null
                || (oddities.quotedMarkers && column.typedKinds.contains(Fields.Kind.BARE));
        if (asked) {
            remedies.add(Advice.type(name, wanted));
        }
        if (orders.size() > 1) {
            remedies.add(Conventions.either(orders));
        } else if (column.family == Evidence.Family.NUMBERS && conventions.findDecimalMark(position, wanted) == null) {
            remedies.add(Conventions.EITHER_MARK);
        }
        return orders.isEmpty() ? null : remedies;
    }

    private @Nullable String skipWords() {
        Syntax.Family syntax = conventions.survey.syntax().family();
        long footer = conventions.survey.rows() - oddities.firstWordRow;
        if (oddities.allComments
                && position == 0
                && syntax == Syntax.Family.DELIMITED
                && context.marks().comment() == null) {
            return "comment=#";
        }
        return syntax != Syntax.Family.JSON && oddities.atTheEnd && footer <= MAX_FOOTER_ROWS && column.typed > footer
                ? "skipLast=" + (requireNonNullElse(context.region().skipLast(), 0L) + footer)
                : null;
    }
}
