package dev.rowan.http.route;

import dev.rowan.archive.Archiver;
import dev.rowan.engine.Database;
import dev.rowan.engine.View;
import dev.rowan.http.exchange.Consistency;
import dev.rowan.http.exchange.Exchange;
import dev.rowan.http.exchange.Reply;
import dev.rowan.http.exchange.Route;
import dev.rowan.http.exchange.Traffic;
import dev.rowan.job.Jobs;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Every route, with the parameters that it takes. Javalin tries them in order, so the busiest come first. */
public final class Routes {
    private static final String TABLE = "/v1/tables/{table}";
    private static final String ROWS = TABLE + "/rows";
    private static final String ROW = ROWS + "/{key}";

    private final List<Route> routes = new ArrayList<>();
    private final Database database;
    private final Writes writes;
    private final QueryThreads queries;

    private Routes(Database database, Writes writes, QueryThreads queries) {
        this.database = database;
        this.writes = writes;
        this.queries = queries;
    }

    public static List<Route> of(
            Database database,
            Jobs jobs,
            Traffic traffic,
            QueryThreads queries,
            Imports imports,
            Route changes,
            Health health,
            String prefix) {
        Routes all = new Routes(database, new Writes(database, jobs, traffic), queries);
        ClusterRoutes cluster = new ClusterRoutes(database, traffic);
        all.rows();
        all.add("POST", TABLE + "/import", true, imports::serve, ImportParameters.NAMES);
        all.routes.add(changes);
        all.tables();
        all.inside();
        all.jobs();
        all.keys();
        all.page("/healthz", health::alive);
        all.page("/readyz", health::ready);
        all.add("GET", "/v1/cluster", true, cluster::show, Set.of());
        all.add("POST", "/v1/cluster/members", true, cluster::add, Set.of());
        all.add("DELETE", "/v1/cluster/members/{id}", true, cluster::remove, Set.of());
        all.add("GET", "/metrics", true, exchange -> exchange.reply(health.metrics()), Set.of());
        all.read("/v1/openapi.json", (exchange, view) -> SpecRoute.serve(exchange, view, prefix));
        all.page("/openapi.yaml", () -> Assets.specification(prefix));
        all.page("/docs", Assets::reference);
        all.page("/", Assets::explorer);
        all.add("GET", "/assets/{file}", false, Assets::serveFile, Set.of());
        all.add("GET", "/assets/{folder}/{file}", false, Assets::serveFile, Set.of());
        return List.copyOf(all.routes);
    }

    private void rows() {
        withView(ROW, this::oneRow, "select", Embeds.EMBED);
        query(ROWS, RowReads::many, RowReads.PARAMETERS);
        query(TABLE + "/count", RowReads::count, Filters.and("explain"));
        query(TABLE + "/aggregate", Aggregates::read, Aggregates.PARAMETERS);
        add(
                "POST",
                TABLE + "/query",
                true,
                new PostedQueries(database, writes, queries)::serve,
                Set.of("after", "format", "consistency"));
        writeRows("POST", ROWS, RowWrites::insert, "onConflict", "on", "increment");
        writeRows("PUT", ROW, RowWrites::put);
        write("PATCH", ROW, RowWrites::patch, Filters.and(RowWrites.INCREMENTS));
        write("DELETE", ROW, RowWrites::delete, Filters.and());
        write("PATCH", ROWS, RowWrites::patchWhere, RowWrites.choosing(RowWrites.INCREMENTS));
        write("DELETE", ROWS, RowWrites::deleteWhere, RowWrites.choosing());
        writeRows("POST", "/v1/batch", RowWrites::batch);
    }

    private void oneRow(Exchange exchange, View view) {
        if (exchange.parameters().all(Embeds.EMBED).isEmpty()) {
            exchange.reply(RowReads.one(exchange, view));
        } else {
            serve(exchange, view, RowReads::oneWithEmbeds);
        }
    }

    private void tables() {
        read("/v1/tables", TableRoutes::list);
        read(TABLE, TableRoutes::describe);
        write("POST", "/v1/tables", TableRoutes::create);
        write("PUT", TABLE, TableRoutes::declare, "dryRun");
        write("PATCH", TABLE, TableRoutes::configure);
        write("DELETE", TABLE, TableRoutes::drop);
        write("POST", TABLE + "/columns", TableRoutes::addColumn);
        write("PATCH", TABLE + "/columns/{column}", TableRoutes::changeColumn);
        write("DELETE", TABLE + "/columns/{column}", TableRoutes::dropColumn);
        write("POST", TABLE + "/references", TableRoutes::addReference);
        write("DELETE", TABLE + "/references/{reference}", TableRoutes::dropReference);
        write("POST", TABLE + "/indexes", TableRoutes::createIndex);
        write("DELETE", TABLE + "/indexes/{index}", TableRoutes::dropIndex);
    }

    private void jobs() {
        read("/v1/jobs", JobRoutes::list);
        read("/v1/jobs/{job}", (exchange, view) -> JobRoutes.describe(exchange, view, database));
        write("DELETE", "/v1/jobs/{job}", JobRoutes::cancel);
        add("POST", "/v1/compact", true, writes::compact, Set.of());
    }

    private void keys() {
        read("/v1/keys", KeyRoutes::list);
        add("POST", "/v1/keys", true, exchange -> KeyRoutes.create(exchange, writes), Set.of());
        write("DELETE", "/v1/keys/{name}", KeyRoutes::revoke);
        read("/v1/me", KeyRoutes::me);
    }

    private void inside() {
        read(TABLE + "/metadata", Inside::tableMetadata);
        read(TABLE + "/tree", Inside::tree, "format", "depth", "page", "index");
        read(TABLE + "/locate/{key}", Inside::locate);
        read("/v1/metadata", (exchange, view) -> Inside.metadata(view, Archiver.of(database)));
        read("/v1/pages/{page}", Inside::page);
        read("/v1/check", Inside::check);
        read("/v1/backup", Inside::backup);
    }

    private void query(String template, BiFunction<Exchange, View, QueryThreads.Query> reader, String... parameters) {
        withView(template, (exchange, view) -> serve(exchange, view, reader), parameters);
    }

    private void serve(Exchange exchange, View view, BiFunction<Exchange, View, QueryThreads.Query> reader) {
        queries.serve(exchange, ReadPosition.addTo(exchange, view, reader.apply(exchange, view)));
    }

    private void read(String template, BiFunction<Exchange, View, Reply> reader, String... parameters) {
        withView(template, (exchange, view) -> exchange.reply(reader.apply(exchange, view)), parameters);
    }

    /** A read runs on the request's own thread, over a snapshot that it holds until the reply has been sent. */
    private void withView(String template, BiConsumer<Exchange, View> reader, String... parameters) {
        Set<String> names = new TreeSet<>(List.of(parameters));
        names.add("consistency");
        Consumer<Exchange> handler = exchange -> Consistency.of(exchange.parameters())
                .read(exchange, database, view -> exchange.read(() -> reader.accept(exchange, view)));
        add("GET", template, true, handler, names);
    }

    private void write(String method, String template, Writes.Parser parser, String... parameters) {
        writeRows(method, template, (exchange, body, view, room) -> parser.parse(exchange, body, view), parameters);
    }

    private void writeRows(String method, String template, Writes.RowParser parser, String... parameters) {
        add(method, template, true, exchange -> writes.serve(exchange, parser), Set.of(parameters));
    }

    private void page(String template, Supplier<Reply> page) {
        add("GET", template, false, exchange -> exchange.reply(page.get()), Set.of());
    }

    private void add(
            String method, String template, boolean needsToken, Consumer<Exchange> handler, Set<String> parameters) {
        routes.add(new Route(method, template, needsToken, parameters, handler));
    }
}
