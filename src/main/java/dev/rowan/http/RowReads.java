package dev.rowan.http;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.View;
import dev.rowan.page.CachedPages;
import dev.rowan.page.Pages;
import dev.rowan.table.Code;
import dev.rowan.table.Etag;
import dev.rowan.table.Plan;
import dev.rowan.table.Planner;
import dev.rowan.table.Precondition;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.TableWriter;
import dev.rowan.transfer.Format;
import dev.rowan.transfer.RowFeed;
import dev.rowan.transfer.RowJson;
import dev.rowan.transfer.classic.ClassicWriter;
import dev.rowan.tree.Cursor;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The routes that read rows. */
@SuppressWarnings("deprecation")
final class RowReads {
    private enum Order {
        ASC,
        DESC
    }

    private RowReads() {}

    /** It may be on a thread that serves other connections too, so it waits for the disk only in the pool. */
    static void one(Exchange exchange, View view) {
        try {
            exchange.reply(one(exchange, view, new CachedPages(view.pages())));
        } catch (CachedPages.Miss e) {
            exchange.after(
                    CompletableFuture.completedFuture(view.pages()),
                    exchange.traffic().pool,
                    pages -> exchange.reply(one(exchange, view, pages)));
        }
    }

    private static Reply one(Exchange exchange, View view, Pages pages) {
        Table table = view.table(exchange.tableName());
        Schema schema = table.schema();
        RowJson json = exchange.parameters().all("select").isEmpty()
                ? RowJson.whole(schema)
                : RowJson.of(schema, Queries.columns(exchange.parameters(), schema));
        Row row = Queries.key(exchange, schema);
        byte[] key = row.key();
        Cursor cursor = new Cursor(pages, table.tree());
        if (!cursor.find(key)) {
            throw TableWriter.notFound(schema, key);
        }
        byte[] value = cursor.copyValue();
        String tag = Etag.format(Etag.of(schema, key, value));
        Precondition precondition = exchange.precondition();
        precondition.requireMatch(tag);
        Reply reply = precondition.excludes(tag)
                ? Reply.empty(304)
                : Reply.json(200, json.write(row.decode(key, value), new ByteWriter(128)));
        return reply.with("ETag", tag);
    }

    static Reply many(Exchange exchange, View view) {
        Table table = view.table(exchange.tableName());
        Schema schema = table.schema();
        Parameters parameters = exchange.parameters();
        Format format = Queries.format(exchange);
        if (format.isClassic()) {
            return classic(parameters, view, table, format);
        }
        RowFeed.Shape shape =
                new RowFeed.Shape(schema, Queries.columns(parameters, schema), format, parameters.flag("raw"));
        long limit = parameters.count("limit", 1, Long.MAX_VALUE);
        String sort = parameters.text("sort");
        Plan plan = Planner.select(
                view.pages(),
                table,
                Queries.filters(parameters, schema),
                sort == null ? Schema.NO_COLUMN : schema.position(sort, Code.BAD_PARAMETER),
                parameters.choice("order", Order.class) == Order.DESC);
        String token = parameters.text("after");
        byte[] after = token == null ? null : plan.position(token);
        if (parameters.flag("explain")) {
            return explain(plan);
        }
        // A header goes out before the rows, so for it the page is walked twice.
        String next = format == Format.JSON || limit == Long.MAX_VALUE
                ? null
                : RowFeed.tokenAfter(plan, plan.open(view.pages(), after), limit);
        return Reply.stream(200, format.contentType(), new RowFeed(shape, plan, plan.open(view.pages(), after), limit))
                .holding(plan.heldBytes())
                .with("Vary", "Accept")
                .with(
                        "Link",
                        next == null
                                ? null
                                : "</v1/tables/" + table.name() + "/rows?" + parameters.with("after", next)
                                        + ">; rel=\"next\"");
    }

    static Reply count(Exchange exchange, View view) {
        Table table = view.table(exchange.tableName());
        Plan plan = Planner.anyOrder(table, Queries.filters(exchange.parameters(), table.schema()));
        return exchange.parameters().flag("explain")
                ? explain(plan)
                : Reply.json(200, json -> json.writeNumberField("count", plan.count(view.pages())));
    }

    private static Reply classic(Parameters parameters, View view, Table table, Format format) {
        if (!Set.of("format", "consistency").containsAll(parameters.names())) {
            throw Parameters.refuse(
                    "a classic file is the table's whole tree, so it takes no filter, sort, limit or select");
        }
        ClassicWriter file = new ClassicWriter(view.pages(), table, format);
        return Reply.stream(200, format.contentType(), file)
                .holding(file.heldBytes())
                .with("Content-Disposition", "attachment; filename=\"" + table.name() + ".db\"");
    }

    private static Reply explain(Plan plan) {
        return Reply.json(200, json -> {
            json.writeStringField("using", plan.using());
            json.writeStringField("index", plan.indexName());
        });
    }
}
