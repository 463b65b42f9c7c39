package dev.rowan.query;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rowan.http.TestServer;
import dev.rowan.table.Type;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.sqlite.Function;

/** One random table, in a server and in SQLite. SQLite folds and searches by the JDK, not by Rowan's own table. */
final class Twins implements AutoCloseable {
    static final ObjectMapper JSON = new ObjectMapper();

    private static final HttpClient HTTP = HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .executor(Runnable::run)
            .build();
    private static final Pattern WORD = Pattern.compile("\\p{IsIdeographic}|[\\p{L}\\p{N}&&\\P{IsIdeographic}]+");

    final List<Field> fields = new ArrayList<>();
    final List<Field> key;

    /** The columns of each index that is not for search, oldest first. */
    final List<List<Field>> indexes = new ArrayList<>();

    private final Random random;
    private final String url;
    private final Connection sqlite = DriverManager.getConnection("jdbc:sqlite::memory:");

    Twins(TestServer rowan, Random random) throws Exception {
        this.random = random;
        this.url = rowan.url() + "/v1/tables";
        int keyColumns = 1 + random.nextInt(2);
        for (int count = keyColumns + 3 + random.nextInt(4); fields.size() < count; ) {
            fields.add(Field.random("c" + fields.size(), fields.size() < keyColumns, random));
        }
        this.key = List.copyOf(fields.subList(0, keyColumns));
        Collections.shuffle(fields, random);
        call(
                "POST",
                "",
                Map.of(
                        "name",
                        "t",
                        "key",
                        names(key),
                        "tree",
                        random.nextBoolean() ? Map.of() : Map.of("maxLeafRows", 4, "maxInternalKeys", 3),
                        "columns",
                        fields.stream()
                                .map(field -> Map.of(
                                        "name",
                                        field.name(),
                                        "type",
                                        field.type().label(),
                                        "scale",
                                        field.type() == Type.DECIMAL ? 2 : 0,
                                        "nullable",
                                        field.nullable()))
                                .toList()));
        String columns = String.join(", ", names(fields));
        update("create table t (" + columns + ", primary key (" + String.join(", ", names(key)) + "))", List.of());
        addFunctions();
    }

    static List<String> names(List<Field> some) {
        return some.stream().map(Field::name).toList();
    }

    static String text(Object value) {
        try {
            return JSON.writeValueAsString(value);
        } catch (JsonProcessingException e) {
            throw new IllegalStateException(e);
        }
    }

    static String query(List<Map.Entry<String, String>> parameters) {
        return parameters.stream()
                .map(each -> each.getKey() + "=" + URLEncoder.encode(each.getValue(), StandardCharsets.UTF_8))
                .collect(Collectors.joining("&", "?", ""));
    }

    /** Up to so many different columns of the types that pass. */
    List<Field> some(int most, Predicate<Type> types) {
        List<Field> fitting = new ArrayList<>(
                fields.stream().filter(field -> types.test(field.type())).toList());
        Collections.shuffle(fitting, random);
        return fitting.subList(0, Math.min(most, fitting.size()));
    }

    /** Some replace rows that are there. */
    void put(int count) throws Exception {
        List<Map<String, Object>> rows = new ArrayList<>();
        String marks = String.join(", ", Collections.nCopies(fields.size(), "?"));
        for (int i = 0; i < count; i++) {
            Map<String, Object> row = new LinkedHashMap<>();
            fields.forEach(field ->
                    row.put(field.name(), field.nullable() && random.nextInt(5) == 0 ? null : field.pick(random)));
            rows.add(row);
            update(
                    "insert or replace into t values (" + marks + ")",
                    fields.stream()
                            .map(field -> field.inSqlite(row.get(field.name())))
                            .toList());
        }
        call("POST", "/t/rows?onConflict=replace", rows);
    }

    void addIndexes() throws Exception {
        for (int number = 0; number < 4; number++) {
            List<Field> columns = some(1 + random.nextInt(3), type -> type != Type.JSON);
            call("POST", "/t/indexes", Map.of("name", "i" + number, "columns", names(columns)));
            indexes.add(columns);
        }
        List<Field> texts = some(random.nextInt(3) == 0 ? 1 : fields.size(), type -> type == Type.TEXT);
        if (!texts.isEmpty()) {
            call("POST", "/t/indexes", Map.of("name", "words", "columns", names(texts), "search", true));
        }
    }

    JsonNode call(String method, String path, Object body) throws IOException, InterruptedException {
        HttpResponse<String> reply = send(method, path, body);
        assertThat(reply.statusCode())
                .as("%s %s %s: %s", method, path, body, reply.body())
                .isLessThan(300);
        return JSON.readTree(reply.body());
    }

    HttpResponse<String> send(String method, String path, Object body) throws IOException, InterruptedException {
        return HTTP.send(
                HttpRequest.newBuilder(URI.create(url + path).normalize())
                        .method(
                                method,
                                body == null
                                        ? HttpRequest.BodyPublishers.noBody()
                                        : HttpRequest.BodyPublishers.ofString(text(body)))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
    }

    List<List<Object>> select(String sql, List<Object> arguments) throws SQLException {
        List<List<Object>> rows = new ArrayList<>();
        try (PreparedStatement statement = prepare(sql, arguments);
                ResultSet results = statement.executeQuery()) {
            while (results.next()) {
                List<Object> row = new ArrayList<>();
                for (int column = 1; column <= results.getMetaData().getColumnCount(); column++) {
                    Object value = results.getObject(column);
                    row.add(value instanceof Integer small ? Long.valueOf(small) : value);
                }
                rows.add(row);
            }
        }
        return rows;
    }

    int update(String sql, List<Object> arguments) throws SQLException {
        try (PreparedStatement statement = prepare(sql, arguments)) {
            return statement.executeUpdate();
        }
    }

    @Override
    public void close() throws SQLException {
        sqlite.close();
    }

    private PreparedStatement prepare(String sql, List<Object> arguments) throws SQLException {
        PreparedStatement statement = sqlite.prepareStatement(sql);
        for (int i = 0; i < arguments.size(); i++) {
            statement.setObject(i + 1, arguments.get(i));
        }
        return statement;
    }

    private void addFunctions() throws SQLException {
        Function.create(sqlite, "fold", new Function() {
            @Override
            protected void xFunc() throws SQLException {
                String text = value_text(0);
                result(text == null ? null : fold(text));
            }
        });
        Function.create(sqlite, "bytes", new Function() {
            @Override
            protected void xFunc() throws SQLException {
                String text = value_text(0);
                result(
                        text == null
                                ? null
                                : HexFormat.of().withSuffix(";").formatHex(text.getBytes(StandardCharsets.UTF_8)));
            }
        });
        Function.create(sqlite, "has_words", new Function() {
            @Override
            protected void xFunc() throws SQLException {
                List<String> words = new ArrayList<>();
                for (int column = 1; column < args(); column++) {
                    words.addAll(value_text(column) == null ? List.of() : words(value_text(column)));
                }
                boolean all = words(value_text(0)).stream()
                        .allMatch(start -> words.stream().anyMatch(word -> word.startsWith(start)));
                result(all ? 1 : 0);
            }
        });
    }

    private static String fold(String text) {
        String plain = Normalizer.normalize(text, Normalizer.Form.NFKD).replaceAll("\\p{Mn}", "");
        return plain.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT);
    }

    private static List<String> words(String text) {
        return WORD.matcher(fold(text)).results().map(MatchResult::group).toList();
    }
}
