package dev.rowan.transfer.infer;

import static java.util.Objects.requireNonNull;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Type;
import dev.rowan.transfer.DateOrder;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.records.Advice;
import dev.rowan.transfer.records.ImportContext;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Each column's decimal mark and date order: from the sender, else from its own cells, else from the other columns. */
public final class Conventions {
    static final String EITHER_MARK = "decimal=point or decimal=comma";

    final Survey survey;
    private final ImportContext context;
    private final ImportOptions options;
    private final char delimiter;
    private final Map<Integer, Character> inferredMarks = new HashMap<>();

    /** What the file's unambiguous columns show. */
    private final boolean decimalPoints;

    private final boolean decimalCommas;
    private final boolean thousandsCommas;
    private final Set<DateOrder> provenOrders;

    public Conventions(Survey survey, ImportContext context) {
        this.survey = survey;
        this.context = context;
        this.options = context.options();
        this.delimiter = survey.syntax().delimiter();
        this.decimalPoints = proves('.');
        this.decimalCommas = delimiter != ',' && proves(',');
        this.thousandsCommas = survey.columns().stream()
                .map(column -> column.numbers)
                .anyMatch(numbers -> numbers.withPoint.all
                        && numbers.withPoint.groupMarks.contains(',')
                        && numbers.withPoint.ownGroups
                        && !numbers.lists);
        this.provenOrders = survey.columns().stream()
                .filter(column -> column.family == Evidence.Family.DATES && column.dates.shortYear == null)
                .flatMap(column -> column.dates.onlyIn.keySet().stream())
                .collect(Collectors.toSet());
    }

    public char decimalMark(int position, Type type) {
        Character mark = findDecimalMark(position, type);
        if (mark == null) {
            NumberEvidence numbers = survey.column(position).numbers;
            Refusal refusal = ambiguous(
                    position,
                    requireNonNull(numbers.twoNumbers),
                    "could have a decimal mark or a thousands mark, and nothing in the file settles it; pass "
                            + EITHER_MARK);
            throw numbers.lists && context.isNewTable()
                    ? refusal.and("if it is a list, pass "
                            + Advice.type(survey.names().get(position), Type.TEXT))
                    : refusal;
        }
        if (mark == ',' && options.decimal() == null) {
            context.notes().about(survey.names().get(position), "has decimal commas");
        }
        return mark;
    }

    /** Whether every number of the column can be read with this decimal mark. */
    public boolean fitsAll(int position, char mark) {
        return survey.column(position).numbers.with(mark == '.' ? ',' : '.').own == 0;
    }

    public DateOrder dateOrder(int position) {
        DateEvidence dates = survey.column(position).dates;
        String name = survey.names().get(position);
        List<DateOrder> orders = dateOrders(position);
        if (orders.isEmpty()) {
            Refusal refusal = ambiguous(
                    position,
                    requireNonNull(dates.onlyIn.get(DateOrder.MDY)),
                    "has the month first, but " + dates.onlyIn.get(DateOrder.DMY)
                            + " has the day first; mend the file, as no dateOrder reads both");
            throw context.isNewTable()
                    ? refusal.and("to keep the column as it is written, pass " + Advice.type(name, Type.TEXT))
                    : refusal;
        }
        if (orders.size() > 1) {
            String first = orders.contains(DateOrder.YMD) ? "the year first or last" : "the day or the month first";
            Witness cell = requireNonNull(orders.contains(DateOrder.YMD) ? dates.shortYear : dates.twoDates);
            Refusal refusal = ambiguous(position, cell, "could have " + first + ", and nothing in the file settles it");
            if (provenOrders.size() > 1) {
                throw context.isNewTable()
                        ? refusal.and("its other columns differ, so pass " + Advice.type(name, Type.TEXT))
                        : refusal;
            }
            throw refusal.and("pass " + either(orders));
        }
        DateOrder order = orders.get(0);
        if (options.dateOrder() == null) {
            boolean guessed = dates.onlyIn.isEmpty()
                    && provenOrders.isEmpty()
                    && dates.twoDates != null
                    && order == DateOrder.DMY;
            String first = List.of("day", "month", "year").get(order.ordinal());
            context.notes()
                    .about(name, "has the " + first + " first" + (guessed ? "; if not, pass dateOrder=mdy" : ""));
        }
        return order;
    }

    static String either(List<DateOrder> orders) {
        return Advice.each(
                "dateOrder",
                orders.stream()
                        .map(order -> order.name().toLowerCase(Locale.ROOT))
                        .toList(),
                "or");
    }

    /** The orders that remain: none if the cells contradict each other, and several if nothing decides. */
    List<DateOrder> dateOrders(int position) {
        DateEvidence dates = survey.column(position).dates;
        if (options.dateOrder() != null || dates.yearLeads) {
            return List.of(options.dateOrder() != null ? options.dateOrder() : DateOrder.YMD);
        }
        List<DateOrder> yearLast;
        if (!dates.onlyIn.isEmpty()) {
            yearLast = dates.onlyIn.size() > 1 ? List.of() : List.copyOf(dates.onlyIn.keySet());
        } else if (provenOrders.size() == 1) {
            yearLast = List.copyOf(provenOrders);
        } else {
            // Dates with dots have the day first, unless this file shows otherwise.
            boolean plain = dates.twoDates == null
                    || (provenOrders.isEmpty() && dates.twoDates.text().matches("\\d+\\..*"));
            yearLast = plain ? List.of(DateOrder.DMY) : List.of(DateOrder.DMY, DateOrder.MDY);
        }
        return dates.shortYear != null && dates.yearMayLead
                ? Stream.concat(yearLast.stream(), Stream.of(DateOrder.YMD)).toList()
                : yearLast;
    }

    /** The mark under which a new column's type was found. */
    void fixDecimalMark(int position, char mark) {
        inferredMarks.put(position, mark);
    }

    /** Null if the readings differ and nothing decides between them. */
    @Nullable
    Character findDecimalMark(int position, Type type) {
        NumberEvidence column = survey.column(position).numbers;
        if (options.decimal() != null || inferredMarks.containsKey(position)) {
            return inferredMarks.getOrDefault(position, options.decimal());
        }
        if (column.withPoint.own + column.withComma.own > 0 || column.twoNumbers == null) {
            return column.withComma.own > column.withPoint.own ? ',' : '.';
        }
        if (decimalPoints != decimalCommas) {
            return decimalCommas ? ',' : '.';
        }
        // Programs write 1.234 everywhere but in the semicolon files of those who write 1,234.
        boolean wholeEitherWay = type == Type.INTEGER && column.withPoint.whole && delimiter != ',';
        if (delimiter != ';' && column.withPoint.groupMarks.isEmpty() && !wholeEitherWay) {
            return '.';
        }
        if (type == Type.INTEGER && column.withPoint.whole != column.withComma.whole) {
            return column.withPoint.whole ? '.' : ',';
        }
        return type == Type.INTEGER && delimiter == ',' ? Character.valueOf('.') : null;
    }

    /** Digits in groups may as well be a list, a telephone number or an address, unless something says otherwise. */
    boolean isNumeric(int position, char mark) {
        NumberEvidence column = survey.column(position).numbers;
        NumberEvidence.WithMark numbers = column.with(mark);
        if (!numbers.all || !column.plusIsSign()) {
            return false;
        }
        if (options.decimal() != null) {
            return mark == options.decimal();
        }
        boolean lists = column.grouped != null && column.lists;
        if (mark == ',' && (delimiter == ',' || (lists && numbers.own == 0 && decimalPoints && !decimalCommas))) {
            return false;
        }
        return numbers.fractions
                || numbers.groupMarks.stream().allMatch(group -> switch (group) {
                    case ' ' -> false;
                    case '.' -> delimiter == ';' || decimalCommas;
                    case ',' ->
                        delimiter == ','
                                ? !lists && (numbers.own > 0 || (thousandsCommas && decimalPoints))
                                : !lists || isNumeric(position, ',');
                    default -> group != delimiter;
                });
    }

    private boolean proves(char mark) {
        return survey.columns().stream()
                .anyMatch(column ->
                        column.isClean() && column.numbers.with(mark).all && column.numbers.with(mark).own > 0);
    }

    private Refusal ambiguous(int position, Witness cell, String fault) {
        String name = survey.names().get(position);
        return new Refusal(
                        Code.AMBIGUOUS, Refusal.quote(cell.text()) + " in column " + Refusal.quote(name) + " " + fault)
                .inColumn(name)
                .atLine(cell.line());
    }
}
