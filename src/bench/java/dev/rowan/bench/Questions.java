package dev.rowan.bench;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Aggregates, scans, sorts and searches over a table of orders: against the sqlite3 shell, and at ten times the size. */
final class Questions {
    static final String DEFINITION = """
                {"name": "t", "key": ["id"], "columns": [{"name": "id", "type": "integer"},
                 {"name": "customer", "type": "integer"}, {"name": "state", "type": "text"}, {"name": "day", "type": "date"},
                 {"name": "quantity", "type": "integer"}, {"name": "amount", "type": "float"}, {"name": "note", "type": "text"}]}""";
    static final String CREATE_TABLE =
            "CREATE TABLE t (id INTEGER PRIMARY KEY, customer INTEGER, state TEXT, day TEXT, quantity INTEGER, amount REAL, note TEXT)";

    private static final int ROWS = 1_000_000;
    private static final int WORDS = 20_000;
    private static final int WORDS_PER_NOTE = 4;
    private static final int WARMING_ROUNDS = 2;
    private static final String WITH_ROW = "SELECT t.* FROM words JOIN t ON t.id = words.rowid WHERE words MATCH ";

    /** @param repeats how often one process asks it, so that starting the process does not count for much */
    private record Question(String name, int repeats, String target, String sql) {}

    private static final Question BY_STATE = new Question(
            "Group by 50 states, with a sum and an average",
            3,
            "aggregate?group=state&sum=amount&avg=quantity",
            "SELECT state, count(*), sum(amount), avg(quantity) FROM t GROUP BY 1 ORDER BY 1");
    private static final Question BY_CUSTOMER = new Question(
            "The top 50 of a tenth as many customers as rows, by a sum",
            3,
            "aggregate?group=customer&sum=quantity&sort=sum.quantity&order=desc&limit=50",
            "SELECT customer, count(*), sum(quantity) FROM t GROUP BY 1 ORDER BY 3 DESC, 1 LIMIT 50");
    private static final Question COUNT = new Question(
            "Count by two filters",
            10,
            "count?where.amount=gt.500&where.quantity=lte.3",
            "SELECT count(*) FROM t WHERE amount > 500 AND quantity <= 3");
    private static final Question SCAN = new Question(
            "Select 1 row in 500 by two filters",
            10,
            "rows?where.state=eq.S7&where.amount=lt.100",
            "SELECT * FROM t WHERE state = 'S7' AND amount < 100 ORDER BY id");
    private static final Question TOP = new Question(
            "The top 20 by a column without an index",
            10,
            "rows?sort=amount&order=desc&limit=20",
            "SELECT * FROM t ORDER BY amount DESC, id DESC LIMIT 20");

    private static final List<Question> SEARCHES = List.of(
            new Question(
                    "Search: the first 20 rows with a common word",
                    300,
                    "rows?limit=20&searchIn=note&search=" + word(5),
                    WITH_ROW + "'" + word(5) + "' ORDER BY words.rowid LIMIT 20"),
            new Question(
                    "Search: the first 20 rows with a word's start",
                    300,
                    "rows?limit=20&searchIn=note&search=" + word(50).substring(0, 3),
                    WITH_ROW + "'" + word(50).substring(0, 3) + "*' ORDER BY words.rowid LIMIT 20"),
            new Question(
                    "Search: all rows with a rare word",
                    300,
                    "rows?searchIn=note&search=" + word(900),
                    WITH_ROW + "'" + word(900) + "' ORDER BY words.rowid"),
            new Question(
                    "Search: count a common word",
                    100,
                    "count?searchIn=note&search=" + word(5),
                    "SELECT count(*) FROM words WHERE words MATCH '" + word(5) + "'"),
            new Question(
                    "Search: count two common words together",
                    100,
                    "count?searchIn=note&search=" + word(5) + "+" + word(9),
                    "SELECT count(*) FROM words WHERE words MATCH '" + word(5) + " " + word(9) + "'"));

    private Questions() {}

    static void compare(Lab lab) throws Exception {
        Path csv = orders(lab, ROWS);
        Server rowan = filled(
                lab, Server.rowan(lab, lab.newPath("rowan"), "1g", "--cache-size", Lab.CACHE_MEBIBYTES + "m"), csv);
        rowan.call(
                "POST", Server.TABLE + "/indexes", "{\"name\": \"words\", \"columns\": [\"note\"], \"search\": true}");
        SqliteShell sqlite = new SqliteShell(
                lab,
                CREATE_TABLE,
                ".import --csv --skip 1 " + csv + " t",
                "CREATE VIRTUAL TABLE words USING fts5(note, content = t, content_rowid = id, detail = none)",
                "INSERT INTO words (words) VALUES ('rebuild'), ('optimize')");
        List<Question> all = Stream.concat(Stream.of(BY_STATE, BY_CUSTOMER, COUNT, SCAN, TOP), SEARCHES.stream())
                .toList();
        Results results = new Results();
        for (int round = -WARMING_ROUNDS; round < Lab.ROUNDS; round++) {
            for (Question question : all) {
                double millis = millis(lab, rowan, question, question.repeats * (round < 0 ? 5 : 1));
                if (round >= 0) {
                    results.add(question.name + " (ms)", "Rowan", millis);
                    results.add(question.name + " (ms)", "sqlite3", millis(sqlite, question));
                    checkAlike(lab, question);
                }
            }
        }
        results.print();
    }

    /** On a heap of 256 MiB. */
    static void scale(Lab lab) throws Exception {
        Question distinct = new Question("Count distinct notes", 1, "aggregate?distinct=note", "");
        Question sort = new Question("Sort every row", 1, "rows?sort=amount&select=id,amount&format=csv", "");
        Results results = new Results();
        for (int rows : new int[] {ROWS, 10 * ROWS}) {
            Server rowan = filled(lab, Server.rowan(lab, lab.newPath("rowan"), "256m"), orders(lab, rows));
            for (int round = -1; round < Lab.LONG_ROUNDS; round++) {
                for (Question question : List.of(BY_STATE, BY_CUSTOMER, COUNT, SCAN, TOP, distinct, sort)) {
                    // The larger table warms the compiler by itself.
                    double millis = round < 0 && rows > ROWS
                            ? 0
                            : millis(lab, rowan, question, rows > ROWS ? 1 : question.repeats);
                    (round < 0 ? new Results() : results).add(question.name + " (ms)", rows / ROWS + "M rows", millis);
                }
            }
            checkSorted(lab, rows);
            results.add("Peak resident (MiB)", rows / ROWS + "M rows", rowan.peakResidentMebibytes());
            Lab.kill(rowan.process());
        }
        results.print();
    }

    private static Server filled(Lab lab, Server rowan, Path csv) throws Exception {
        rowan.ready("/readyz").call("POST", "/v1/tables", DEFINITION);
        rowan.importFile(lab, Server.TABLE, csv);
        return rowan;
    }

    /** One curl asks over one connection. */
    private static double millis(Lab lab, Server rowan, Question question, int repeats) throws Exception {
        List<String> curl = new ArrayList<>(List.of("sh", "-c", "exec curl -sSf \"$@\" > rowan.out", "curl"));
        curl.addAll(Collections.nCopies(repeats, rowan.url() + Server.TABLE + "/" + question.target));
        return Lab.seconds(() -> lab.run(curl)) * 1_000 / repeats;
    }

    /** One shell asks, with the file mapped so that it has no cache to fill first. */
    private static double millis(SqliteShell sqlite, Question question) throws Exception {
        List<String> commands =
                new ArrayList<>(List.of("PRAGMA mmap_size = 1000000000", ".mode json", ".output sqlite.out"));
        commands.addAll(Collections.nCopies(question.repeats, question.sql));
        return sqlite.seconds(commands.toArray(String[]::new)) * 1_000 / question.repeats;
    }

    /** The same values in the same order. SQLite rounds a sum at every step. */
    private static void checkAlike(Lab lab, Question question) throws IOException {
        List<JsonNode> ours = values(lab.folder.resolve("rowan.out"));
        List<JsonNode> theirs = values(lab.folder.resolve("sqlite.out"));
        Lab.check(!ours.isEmpty() && ours.size() == theirs.size(), question.name);
        for (int i = 0; i < ours.size(); i++) {
            JsonNode value = ours.get(i);
            double error = Math.abs(value.doubleValue() - theirs.get(i).doubleValue());
            Lab.check(
                    value.isDouble() ? error <= 1e-9 * value.doubleValue() : value.equals(theirs.get(i)),
                    question.name);
        }
    }

    /** Those of the file's first answer, in order. */
    private static List<JsonNode> values(Path file) throws IOException {
        List<JsonNode> values = new ArrayList<>();
        try (JsonParser parser = new ObjectMapper().createParser(file.toFile())) {
            JsonNode answer = parser.readValueAsTree();
            flatten(answer.has("rows") ? answer.get("rows") : answer, values);
        }
        return values;
    }

    private static void flatten(JsonNode node, List<JsonNode> values) {
        if (node.isValueNode()) {
            values.add(node);
        }
        node.forEach(child -> flatten(child, values));
    }

    private static void checkSorted(Lab lab, int rows) throws IOException {
        try (Stream<String> lines = Files.lines(lab.folder.resolve("rowan.out"))) {
            double[] amounts = lines.skip(1)
                    .mapToDouble(line -> Double.parseDouble(line.substring(line.indexOf(',') + 1)))
                    .toArray();
            Lab.check(amounts.length == rows, "the number of sorted rows");
            for (int i = 1; i < rows; i++) {
                Lab.check(amounts[i - 1] <= amounts[i], "the order of the rows");
            }
        }
    }

    /** The nth word is about 1/n as common as the first, as in real text. */
    static Path orders(Lab lab, int rows) throws IOException {
        Path file = lab.newPath("orders");
        SplittableRandom random = new SplittableRandom(1);
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("id,customer,state,day,quantity,amount,note\n");
            for (int id = 1; id <= rows; id++) {
                out.write(id + "," + random.nextInt(rows / 10) + ",S" + random.nextInt(50) + ","
                        + LocalDate.ofEpochDay(19_000 + random.nextInt(1_000)) + "," + (1 + random.nextInt(9)) + ","
                        + random.nextInt(1, 100_000) / 100.0);
                for (int nth = 0; nth < WORDS_PER_NOTE; nth++) {
                    out.write((nth == 0 ? "," : " ") + word((int) Math.pow(WORDS, random.nextDouble())));
                }
                out.write('\n');
            }
        }
        return file;
    }

    /** Six letters, so that no word begins another, and a whole word means the same to both sides. */
    private static String word(int number) {
        char[] letters = new char[6];
        long rest = number * 179_424_673L;
        for (int at = letters.length - 1; at >= 0; at--, rest /= 26) {
            letters[at] = (char) ('a' + rest % 26);
        }
        return new String(letters);
    }
}
