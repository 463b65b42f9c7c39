package dev.rowan.query;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rowan.Seeds;
import dev.rowan.http.TestServer;
import java.net.http.HttpResponse;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Sends a server and SQLite the same random writes to three related tables, and asks both the same questions across them.
 * Each must refuse exactly the requests that the other does.
 */
class DifferentialJoinsTest {
    private static final int ROUNDS_PER_HALF = 20;

    @RegisterExtension
    final TestServer rowan = new TestServer();

    private Random random;
    private Twins twins;
    private Web web;

    /** One statement of a transaction. It must change a row if it stands for an operation on one. */
    private record Statement(String sql, List<Object> arguments, boolean needsRow) {}

    static LongStream seeds() {
        return Seeds.of(8);
    }

    @ParameterizedTest(name = "seed {0}")
    @MethodSource("seeds")
    void keepsReferencesAndJoinsAsSqliteDoes(long seed) throws Exception {
        random = new Random(seed * 0x9E3779B97F4A7C15L + 2);
        try (Twins opened = new Twins(rowan, random)) {
            twins = opened;
            twins.put(60);
            // Past a thousand rows, the planner turns related filters round.
            int ids = seed % 4 == 3 ? 1_500 : 60;
            web = new Web(twins, ids, random);
            for (int round = 0; round < 2 * ROUNDS_PER_HALF; round++) {
                if (round == ROUNDS_PER_HALF) {
                    twins.addIndexes();
                    web.addIndexes();
                }
                if (round % 10 == 0) {
                    fill(ids);
                }
                batch();
                changeByFilter();
                select();
                aggregate();
            }
        }
    }

    /** One batch in which most rows come before their parents. */
    private void fill(int ids) throws Exception {
        List<Map<String, Object>> parents =
                Stream.generate(() -> row(web.t)).limit(20).toList();
        List<Map.Entry<Web.Node, Map<String, Object>>> rows = new ArrayList<>();
        parents.forEach(row -> rows.add(Map.entry(web.t, row)));
        for (long id = 0; id < ids; id++) {
            for (Web.Node node : List.of(web.a, web.b)) {
                Map<String, Object> row = row(node);
                row.putAll(node == web.a ? Map.of("id", id) : Map.of("a_id", id, "n", id % 3));
                row.computeIfPresent("b_n", (name, any) -> row.get("b_a") instanceof Long other ? other % 3 : any);
                Map<String, Object> parent = Field.any(parents, random);
                twins.key.forEach(
                        key -> row.computeIfPresent("t_" + key.name(), (name, any) -> parent.get(key.name())));
                rows.add(Map.entry(node, row));
            }
        }
        Collections.shuffle(rows, random);
        List<Object> operations = new ArrayList<>();
        List<Statement> statements = new ArrayList<>();
        rows.forEach(row -> put(row.getKey(), row.getValue(), operations, statements));
        assertThat(write("POST", "/../batch", Map.of("operations", operations), statements))
                .isTrue();
    }

    private void batch() throws Exception {
        List<Object> operations = new ArrayList<>();
        List<Statement> statements = new ArrayList<>();
        for (int left = 1 + random.nextInt(3); left > 0; left--) {
            Web.Node node = web.any();
            Map<String, Object> row = row(node);
            JsonNode some =
                    twins.call("GET", "/" + node.name() + "/rows?limit=9", null).get("rows");
            if (random.nextInt(3) > 0 && !some.isEmpty()) {
                JsonNode stored = some.get(random.nextInt(some.size()));
                List<JsonNode> key = node.key().stream()
                        .map(field -> stored.get(field.name()))
                        .toList();
                operations.add(Map.of("op", "delete", "table", node.name(), "key", key));
                statements.add(new Statement(
                        "delete from %s where (%s) = (%s)"
                                .formatted(node.name(), Web.list("", node.key()), marks(key.size())),
                        read(stored, node.key()),
                        true));
                if (random.nextBoolean()) {
                    continue;
                }
                // The row comes back, with few references or none.
                row.replaceAll((name, value) -> node != web.t && random.nextInt(4) > 0 ? null : value);
                node.key()
                        .forEach(field -> row.put(
                                field.name(),
                                Twins.JSON.convertValue(
                                        stored.get(field.name()),
                                        field.pick(random).getClass())));
            }
            put(node, row, operations, statements);
        }
        write("POST", "/../batch", Map.of("operations", operations), statements);
    }

    /** SQLite is told the rows by their ids, as its own delete would meet the cascades of its first rows. */
    private void changeByFilter() throws Exception {
        Web.Node node = web.any();
        RandomJoins joins = new RandomJoins(twins, web, random);
        RandomJoins.Both<Object> where = joins.condition(node, 0, 3);
        Map<String, Object> order = new HashMap<>();
        String sql = "select rowid from %s x0 where %s order by %s"
                .formatted(node.name(), where.sql(), joins.sort(node, order));
        List<Map.Entry<String, String>> parameters =
                new ArrayList<>(List.of(Map.entry("where", Twins.text(where.json()))));
        if (random.nextInt(4) > 0) {
            order.forEach((name, values) ->
                    ((List<?>) values).forEach(value -> parameters.add(Map.entry(name, value.toString()))));
            parameters.add(Map.entry("limit", "2"));
            sql += " limit 2";
        }
        String chosen = twins.select(sql, joins.arguments).stream()
                .map(row -> row.get(0).toString())
                .collect(Collectors.joining(", ", " where rowid in (", ")"));
        String path = "/" + node.name() + "/rows" + Twins.query(parameters);
        if (node == web.a && random.nextBoolean()) {
            long boss = random.nextInt(70);
            write(
                    "PATCH",
                    path,
                    Map.of("up", boss),
                    List.of(new Statement("update a set up = " + boss + chosen, List.of(), false)));
        } else {
            write(
                    "DELETE",
                    path,
                    null,
                    List.of(new Statement("delete from " + node.name() + chosen, List.of(), false)));
        }
    }

    private void select() throws Exception {
        Web.Node node = web.any();
        RandomJoins joins = new RandomJoins(twins, web, random);
        RandomJoins.Both<Object> where = joins.condition(node, 0, 3);
        List<RandomJoins.Nest> nests = joins.embeds(node, 2);
        Map<String, Object> query =
                new HashMap<>(Map.of("where", where.json(), "limit", 1 + random.nextInt(12), "total", true));
        query.put("embed", nests.stream().map(RandomJoins.Nest::json).toList());
        String sql = "select %s from %s x0 where %s order by %s"
                .formatted(node.columns("x0."), node.name(), where.sql(), joins.sort(node, query));
        List<List<Object>> expected = twins.select(sql, joins.arguments);

        List<JsonNode> found = new ArrayList<>();
        for (int pages = 0; pages == 0 || (pages < 3 && query.get("after") != null); pages++) {
            JsonNode page = twins.call("POST", "/" + node.name() + "/query", query);
            assertThat(page.get("total").intValue())
                    .as("%s, which is %s", query, sql)
                    .isEqualTo(expected.size());
            page.get("rows").forEach(found::add);
            query.put("after", page.get("next").textValue());
        }
        assertSame(node, found, query.get("after") == null ? expected : expected.subList(0, found.size()), nests, sql);
    }

    private void aggregate() throws Exception {
        Web.Node node = random.nextBoolean() ? web.a : web.b;
        RandomJoins joins = new RandomJoins(twins, web, random);
        RandomJoins.Both<Field> group = joins.referred(node, 0, 3);
        RandomJoins.Both<Field> most = joins.referred(node, 0, 2);
        Web.Edge edge = Field.any(
                web.from(node).stream().filter(each -> each.to() != web.t).toList(), random);
        int least = random.nextInt(6);
        String query = Twins.query(List.of(
                Map.entry("group", group.json().name()),
                Map.entry("max", most.json().name()),
                Map.entry("related." + edge.name() + ".v", "gte." + least),
                Map.entry("related." + edge.name() + ".v", "lte." + (least + 1))));
        String sql =
                "select %s, count(*), max(%s) from %s x0 where exists (select 1 from %s x1 where %s and x1.v between %d and %d) group by 1 order by 1"
                        .formatted(
                                group.sql(),
                                most.sql(),
                                node.name(),
                                edge.to().name(),
                                edge.on("x0.", "x1."),
                                least,
                                least + 1);

        List<List<Object>> found = twins.call("GET", "/" + node.name() + "/aggregate" + query, null)
                .get("rows")
                .valueStream()
                .map(row -> plain(Arrays.asList(
                        group.json().read(row.get("group").get(group.json().name())),
                        row.get("count").longValue(),
                        most.json().read(row.get("max").get(most.json().name())))))
                .toList();
        assertThat(found)
                .as("%s, which is %s", query, sql)
                .isEqualTo(twins.select(sql, List.of()).stream()
                        .map(DifferentialJoinsTest::plain)
                        .toList());
    }

    /** Returns whether it was applied. Either way, both sides must be left with the same rows. */
    private boolean write(String method, String path, Object body, List<Statement> statements) throws Exception {
        int expected = inSqlite(statements);
        HttpResponse<String> reply = twins.send(method, path, body);
        assertThat(reply.statusCode())
                .as("%s %s %s: %s", method, path, statements, reply.body())
                .isEqualTo(expected);
        if (expected == 409) {
            assertThat(reply.body()).containsAnyOf("missing_reference", "still_referenced");
        }
        for (Web.Node node : expected == 200 ? List.of(web.t, web.a, web.b) : List.of(web.any())) {
            String sql =
                    "select " + node.columns("") + " from " + node.name() + " order by " + Web.list("", node.key());
            List<JsonNode> found = twins.call("GET", "/" + node.name() + "/rows", null)
                    .get("rows")
                    .valueStream()
                    .toList();
            assertSame(node, found, twins.select(sql, List.of()), List.of(), method + " " + path);
        }
        return expected == 200;
    }

    /** The status that stands for what SQLite made of the transaction. */
    private int inSqlite(List<Statement> statements) throws SQLException {
        twins.update("begin", List.of());
        for (Statement statement : statements) {
            if (twins.update(statement.sql, statement.arguments) == 0 && statement.needsRow) {
                twins.update("rollback", List.of());
                return 404;
            }
        }
        try {
            twins.update("commit", List.of());
            return 200;
        } catch (SQLException e) {
            assertThat(e.getMessage()).contains("FOREIGN KEY");
            twins.update("rollback", List.of());
            return 409;
        }
    }

    private void assertSame(
            Web.Node node, List<JsonNode> found, List<List<Object>> expected, List<RandomJoins.Nest> nests, String why)
            throws SQLException {
        assertThat(found.stream().map(row -> plain(read(row, node.fields()))).toList())
                .as(why)
                .isEqualTo(expected.stream().map(DifferentialJoinsTest::plain).toList());
        for (RandomJoins.Nest nest : nests) {
            for (JsonNode row : found) {
                Web.Edge edge = nest.edge();
                JsonNode embedded = row.get(edge.name());
                assertThat(embedded.isArray()).isEqualTo(edge.isToMany());
                List<JsonNode> rows = embedded.isObject()
                        ? List.of(embedded)
                        : embedded.valueStream().toList();
                assertSame(edge.to(), rows, twins.select(nest.sql(), read(row, edge.own())), nest.nests(), nest.sql());
            }
        }
    }

    private Map<String, Object> row(Web.Node node) {
        Map<String, Object> row = new LinkedHashMap<>();
        node.fields()
                .forEach(field ->
                        row.put(field.name(), field.nullable() && random.nextInt(3) == 0 ? null : field.pick(random)));
        return row;
    }

    /** SQLite's own replace would delete the row first. */
    private static void put(
            Web.Node node, Map<String, Object> row, List<Object> operations, List<Statement> statements) {
        operations.add(Map.of("op", "put", "table", node.name(), "row", row));
        List<Field> others = node.fields().stream()
                .filter(field -> !node.key().contains(field))
                .toList();
        statements.add(new Statement(
                "insert into %s (%s) values (%s) on conflict do update set (%s) = (%s)"
                        .formatted(
                                node.name(),
                                node.columns(""),
                                marks(node.fields().size()),
                                Web.list("", others),
                                Web.list("excluded.", others)),
                node.fields().stream()
                        .map(field -> field.inSqlite(row.get(field.name())))
                        .toList(),
                false));
    }

    private static List<Object> read(JsonNode row, List<Field> fields) {
        return fields.stream().map(field -> field.read(row.get(field.name()))).toList();
    }

    private static List<Object> plain(List<Object> row) {
        return row.stream().map(RandomAggregate::plain).toList();
    }

    private static String marks(int count) {
        return String.join(", ", Collections.nCopies(count, "?"));
    }
}
