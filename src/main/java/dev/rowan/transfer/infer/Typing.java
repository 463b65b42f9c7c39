package dev.rowan.transfer.infer;

import dev.rowan.table.Type;
import dev.rowan.transfer.records.Advice;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Syntax;
import java.util.Set;
import java.util.regex.Pattern;

/** Gives one of a new table's columns the narrowest type in which every value survives, and notes what is in doubt. */
final class Typing {
    private static final Pattern VERSION_NAME =
            Pattern.compile("(?i)(.*[^a-z])?(version|release|section|chapter|clause|ver|rev)|.*(?-i:Version)");
    private static final Pattern DATE_NAME = Pattern.compile("(?i).*(date|datum|fecha).*|day");
    private static final Set<Fields.Kind> DATE_KINDS = Set.of(Fields.Kind.DATE, Fields.Kind.TIMESTAMP);

    private final Conventions conventions;
    private final ImportContext context;
    private final int position;
    private final String name;
    private final Evidence column;
    private final NumberEvidence numbers;
    private final Syntax.Family syntax;

    Typing(Conventions conventions, int position, String name, ImportContext context) {
        this.conventions = conventions;
        this.context = context;
        this.position = position;
        this.name = name;
        this.column = conventions.survey.column(position);
        this.numbers = column.numbers;
        this.syntax = conventions.survey.syntax().family();
    }

    Type type() {
        Type type = column.isClean() ? typeOfValues() : Type.TEXT;
        if (syntax == Syntax.Family.JSON
                && !column.kinds.isEmpty()
                && !column.kinds.equals(Set.of(Fields.Kind.STRING))) {
            // Only a json column takes strings beside numbers, or a number that neither other type holds.
            type = type == Type.TEXT ? Type.JSON : type;
        }
        if (column.kinds.contains(Fields.Kind.NESTED)) {
            return syntax == Syntax.Family.JSON || column.kinds.size() == 1 ? Type.JSON : Type.TEXT;
        }
        if (type == Type.TEXT || type == Type.JSON) {
            new Hints(conventions, position, name, context).explain(type, typeOfValues());
        } else if (column.family == Evidence.Family.NUMBERS) {
            if (syntax == Syntax.Family.DELIMITED && numbers.grouped != null) {
                // Refuses the column if its marks can be read both ways.
                conventions.decimalMark(position, Type.FLOAT);
            }
            noteDoubts(type);
        }
        return type;
    }

    /** As if the column had no oddities. */
    private Type typeOfValues() {
        // Where every field is quoted, "" is how a missing number looks; elsewhere it is text.
        if (column.family == null || (column.emptyText != null && column.typedKinds.contains(Fields.Kind.BARE))) {
            return Type.TEXT;
        }
        // JSON has said what is a number and what a string, and a workbook also what is a date.
        boolean spelled = syntax == Syntax.Family.DELIMITED;
        boolean strings = column.typedKinds.contains(Fields.Kind.STRING);
        return switch (column.family) {
            case BOOLEANS -> column.plainlyBoolean && !strings ? Type.BOOLEAN : Type.TEXT;
            case DATES -> syntax == Syntax.Family.SHEET ? cellDateType() : dateType();
            case NUMBERS -> strings ? Type.TEXT : spelled ? spelledNumberType() : numberType(numbers.withPoint);
        };
    }

    private Type cellDateType() {
        return !DATE_KINDS.containsAll(column.typedKinds)
                ? Type.TEXT
                : column.dates.untimed ? Type.DATE : Type.TIMESTAMP;
    }

    /** Only the sender can vouch for the century of a short year, which naming the order does. */
    private Type dateType() {
        if (column.dates.shortYear != null && context.options().dateOrder() == null) {
            return Type.TEXT;
        }
        return column.dates.untimed ? Type.DATE : column.dates.moments ? Type.TIMESTAMP : Type.TEXT;
    }

    private Type spelledNumberType() {
        boolean point = conventions.isNumeric(position, '.');
        boolean comma = conventions.isNumeric(position, ',');
        if ((!point && !comma) || areVersions()) {
            return Type.TEXT;
        }
        Character mark = point && comma
                ? conventions.findDecimalMark(position, Type.FLOAT)
                : Character.valueOf(point ? '.' : ',');
        if (mark == null) {
            return Type.FLOAT;
        }
        conventions.fixDecimalMark(position, mark);
        return numberType(numbers.with(mark));
    }

    private static Type numberType(NumberEvidence.WithMark numbers) {
        return !numbers.all
                ? Type.TEXT
                : numbers.integers ? Type.INTEGER : numbers.inexact == null ? Type.FLOAT : Type.TEXT;
    }

    private boolean areVersions() {
        Versions versions = numbers.versions;
        boolean key = ColumnNames.isAmong(name, context.options().key());
        return versions.shortened() != null
                && (versions.collide() || VERSION_NAME.matcher(name).matches() || (key && versions.haveMixedLengths()));
    }

    private void noteDoubts(Type type) {
        String asText = ", pass " + Advice.type(name, Type.TEXT);
        boolean spelled = syntax == Syntax.Family.DELIMITED;
        if (spelled && numbers.versions.arePlausible()) {
            note("is float, so " + numbers.versions.shortened() + " loses its last zero; if these are versions or codes"
                    + asText);
        } else if (spelled
                && type == Type.INTEGER
                && numbers.grouped != null
                && context.options().decimal() == null) {
            note("has marks between thousands, as in " + numbers.grouped + "; if these are lists or codes" + asText);
        } else if (spelled && numbers.grouped != null && numbers.lists) {
            note("is float; if " + numbers.grouped + " is a list" + asText);
        } else if (numbers.zeroFilled != null) {
            note("holds numbers that are shown with zeros in front, such as " + numbers.zeroFilled
                    + "; to keep the zeros" + asText);
        } else if (type == Type.FLOAT
                && numbers.withPoint.all
                && numbers.withPoint.whole
                && numbers.grouped == null
                && syntax != Syntax.Family.SHEET) {
            note("is float, though its numbers are whole; for integer, pass " + Advice.type(name, Type.INTEGER));
        } else if (numbers.serials && DATE_NAME.matcher(name).matches()) {
            note("is integer; if it counts days as spreadsheets do, pass " + Advice.type(name, Type.DATE));
        }
    }

    private void note(String predicate) {
        context.notes().about(name, predicate);
    }
}
