package dev.rowan.http.route;

import static java.util.Objects.requireNonNull;

import dev.rowan.engine.Command;
import dev.rowan.engine.Edit;
import dev.rowan.engine.Operation;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.View;
import dev.rowan.http.exchange.Exchange;
import dev.rowan.http.exchange.Parameters;
import dev.rowan.query.Joined;
import dev.rowan.query.Page;
import dev.rowan.query.Selection;
import dev.rowan.query.condition.Condition;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.Upsert;
import dev.rowan.transfer.Addends;
import dev.rowan.transfer.JsonRequests;
import dev.rowan.transfer.Room;
import java.util.List;
import java.util.stream.Stream;

/** The commands of the routes that change rows. */
final class RowWrites {
    static final String INCREMENTS = "increment.COLUMN";

    private static final String INCREMENT_PREFIX = "increment.";

    private RowWrites() {}

    /** For a route's list: the parameters that choose the rows of a write, and its others. */
    static String[] choosing(String... others) {
        return Filters.and(Stream.concat(Stream.of("all", "limit", "sort", "order", "returning"), Stream.of(others))
                .toArray(String[]::new));
    }

    static Command insert(Exchange exchange, byte[] body, View view, Room room) {
        Parameters parameters = exchange.parameters();
        OnConflict onConflict = parameters.choice("onConflict", OnConflict.class, OnConflict.ERROR);
        Table table = view.table(exchange.tableName());
        Upsert upsert = Upsert.of(table.schema(), onConflict, parameters.text("on"), parameters.all("increment"));
        return JsonRequests.insert(body, table, upsert, exchange.precondition(), room);
    }

    static Command put(Exchange exchange, byte[] body, View view, Room room) {
        Table table = view.table(exchange.tableName());
        return JsonRequests.put(body, table, Queries.key(exchange, table.schema()), exchange.precondition(), room);
    }

    static Command patch(Exchange exchange, byte[] body, View view) {
        Table table = view.table(exchange.tableName());
        Row key = Queries.key(exchange, table.schema());
        Condition condition = filters(exchange, view, table);
        Addends amounts = amounts(exchange.parameters(), table.schema());
        return new RowChange.Write(JsonRequests.patch(body, table, key, amounts, exchange.precondition())
                .onlyIf(condition));
    }

    static Command delete(Exchange exchange, byte[] body, View view) {
        Table table = view.table(exchange.tableName());
        byte[] key = Queries.key(exchange, table.schema()).key();
        return new RowChange.Write(
                Operation.delete(table, key, exchange.precondition()).onlyIf(filters(exchange, view, table)));
    }

    static Command patchWhere(Exchange exchange, byte[] body, View view) {
        Writes.requireUnconditional(exchange);
        Table table = view.table(exchange.tableName());
        Selection rows = selection(exchange, view, table, "changing");
        Addends amounts = amounts(exchange.parameters(), table.schema());
        Edit edit =
                JsonRequests.edit(body, table, amounts, exchange.parameters().flag("returning"));
        return new RowChange.ByFilter(table.ref(), rows, edit);
    }

    static Command deleteWhere(Exchange exchange, byte[] body, View view) {
        Writes.requireUnconditional(exchange);
        Table table = view.table(exchange.tableName());
        Selection rows = selection(exchange, view, table, "deleting");
        if (body.length > 0) {
            throw Parameters.refuse("this route takes its filters in the URL, and no body; nothing was deleted");
        }
        return rows.isLimited()
                ? new RowChange.ByFilter(
                        table.ref(), rows, Edit.delete(exchange.parameters().flag("returning")))
                : RowChange.delete(table.ref(), rows.condition());
    }

    static Command batch(Exchange exchange, byte[] body, View view, Room room) {
        Writes.requireUnconditional(exchange);
        return JsonRequests.batch(body, view, room);
    }

    /** The most rows that the reply to a write can hold. */
    static long rowsReturned(Parameters parameters) {
        return parameters.flag("returning") ? Math.min(parameters.count("limit", 1, 1), Edit.MAX_RETURNED_ROWS) : 0;
    }

    private static Condition filters(Exchange exchange, View view, Table table) {
        return Filters.ofWrite(exchange.parameters(), table.schema(), view.reach());
    }

    private static Selection selection(Exchange exchange, View view, Table table, String doing) {
        Parameters parameters = exchange.parameters();
        Condition condition = filters(exchange, view, table);
        if (!parameters.flag("all") && condition.isAll()) {
            throw Parameters.refuse(
                    doing + " rows needs a filter such as where.COLUMN=eq.VALUE, or all=true for every row");
        }
        long limit = parameters.count("limit", 1, Page.NO_LIMIT);
        if (parameters.flag("returning") && limit > Edit.MAX_RETURNED_ROWS) {
            throw Parameters.refuse("returning=true needs a 'limit' of at most 1,000; nothing was changed");
        }
        if (parameters.all("sort").isEmpty() && parameters.all("order").isEmpty()) {
            return new Selection(condition, List.of(), limit);
        }
        if (limit == Page.NO_LIMIT) {
            throw Parameters.refuse(
                    "'sort' and 'order' say which rows come first, so they need a 'limit'; nothing was changed");
        }
        Joined source = Queries.joined(parameters, table, view.reach(), List.of("sort"));
        return new Selection(condition, Queries.sorts(parameters, source), limit, source.paths());
    }

    private static Addends amounts(Parameters parameters, Schema schema) {
        Addends amounts = new Addends(schema);
        for (String name : parameters.startingWith(INCREMENT_PREFIX)) {
            String text = requireNonNull(parameters.text(name));
            amounts.read(name, name.substring(INCREMENT_PREFIX.length()), text);
        }
        return amounts;
    }
}
