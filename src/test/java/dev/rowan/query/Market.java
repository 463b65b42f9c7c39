package dev.rowan.query;

import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.query.condition.Condition;
import dev.rowan.query.condition.Operator;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Reference;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.alter.Alteration;
import dev.rowan.tree.Caps;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Customers and their orders, enough of them for a planner to weigh its choices. */
final class Market implements AutoCloseable {
    static final int CUSTOMERS = 50;
    static final int ORDERS = 3_000;
    static final String LONG_NOTE = "n".repeat(10_000);

    final TestEngine db = new TestEngine();

    /** Customer 7 alone is in Norway and has a long note. Every tenth order has no customer. */
    Market() {
        db.apply(TestEngine.insert(
                db.create(schema("customers", "country:text", "note:text", "city,state:text")),
                OnConflict.ERROR,
                IntStream.range(0, CUSTOMERS)
                        .mapToObj(id -> new Object[] {id, id == 7 ? "NO" : "CL", id == 7 ? LONG_NOTE : "", "x"})));
        db.apply(TestEngine.insert(
                db.create(schema("orders", "customer_id:integer?", "at:integer", "at,id:integer")),
                OnConflict.ERROR,
                IntStream.range(0, ORDERS).mapToObj(id ->
                        new Object[] {id, id % 10 == 0 ? null : id % CUSTOMERS, -id, 0})));
        db.apply(SchemaChange.Alter.of(
                "orders",
                new Alteration.AddReference(new Reference(
                        "customer", List.of("customer_id"), "customers", Reference.OnDelete.RESTRICT, "orders"))));
    }

    static Condition is(Table table, String column, Operator operator, Object value) {
        return Condition.test(table.schema(), table.schema().position(column), operator, List.of(value.toString()));
    }

    /** For orders. */
    static Condition.Related from(View view, String country) {
        Hop customer = customer(view);
        return customer.some(is(customer.table(), "country", Operator.EQ, country));
    }

    static Hop customer(View view) {
        return view.reach().follow(view.table("orders").schema(), "customer");
    }

    static Hop orders(View view) {
        return view.reach().follow(view.table("customers").schema(), "orders");
    }

    @Override
    public void close() {
        db.close();
    }

    private static Schema schema(String name, String... columns) {
        return TestEngine.schema(
                name,
                List.of("id"),
                Caps.NONE,
                Stream.concat(Stream.of("id:integer"), Stream.of(columns)).toArray(String[]::new));
    }
}
