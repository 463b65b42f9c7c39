package dev.rowan.http;

import dev.rowan.engine.Command;
import dev.rowan.engine.Operation;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.View;
import dev.rowan.query.Condition;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Table;
import dev.rowan.transfer.JsonRequests;

/** The commands of the routes that change rows. */
final class RowWrites {
    private RowWrites() {}

    static Command insert(Exchange exchange, byte[] body, View view) {
        OnConflict onConflict = exchange.parameters().choice("onConflict", OnConflict.class, OnConflict.ERROR);
        return JsonRequests.insert(body, view.table(exchange.tableName()), onConflict, exchange.precondition());
    }

    static Command put(Exchange exchange, byte[] body, View view) {
        Table table = view.table(exchange.tableName());
        return JsonRequests.put(body, table, Queries.key(exchange, table.schema()), exchange.precondition());
    }

    static Command patch(Exchange exchange, byte[] body, View view) {
        Table table = view.table(exchange.tableName());
        return JsonRequests.patch(body, table, Queries.key(exchange, table.schema()), exchange.precondition());
    }

    static Command delete(Exchange exchange, byte[] body, View view) {
        Table table = view.table(exchange.tableName());
        return new RowChange.Write(
                Operation.delete(table, Queries.key(exchange, table.schema()).key(), exchange.precondition()));
    }

    static Command deleteWhere(Exchange exchange, byte[] body, View view) {
        Writes.requireUnconditional(exchange);
        Table table = view.table(exchange.tableName());
        Condition condition = Filters.ofWrite(exchange.parameters(), table.schema());
        if (!exchange.parameters().flag("all") && condition.isAll()) {
            throw Parameters.refuse(
                    "deleting rows needs a filter such as where.COLUMN=eq.VALUE, or all=true for every row");
        }
        if (body.length > 0) {
            throw Parameters.refuse("this route takes its filters in the URL, and no body; nothing was deleted");
        }
        return RowChange.delete(table.ref(), condition);
    }

    static Command batch(Exchange exchange, byte[] body, View view) {
        Writes.requireUnconditional(exchange);
        return JsonRequests.batch(body, view);
    }
}
