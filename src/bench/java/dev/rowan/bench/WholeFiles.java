package dev.rowan.bench;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A table in as CSV and out as JSON: against the sqlite3 shell and PostgreSQL, and at ten times the size. */
final class WholeFiles {
    private static final int ROWS = 1_000_000;
    private static final int STEP = 100;
    private static final int WARMING_ROUNDS = 2;
    private static final String CREATE_TABLE =
            "CREATE TABLE t (id INTEGER PRIMARY KEY, username TEXT NOT NULL, email TEXT NOT NULL)";
    private static final String SORTED = "Import 1M sorted rows of CSV (s)";
    private static final String SCATTERED = "Import 1M scattered rows of CSV (s)";
    private static final String SELECT = "Select 1M rows as JSON (s)";

    private WholeFiles() {}

    static void compare(Lab lab) throws Exception {
        Path sorted = Rows.sortedCsv(lab, "id,username,email", ROWS, id -> Rows.username(id) + "," + Rows.email(id));
        Path scattered = Rows.csv(lab, ROWS);
        Server rowan = Server.rowan(lab);
        Postgres postgres = new Postgres(lab);
        Results results = new Results();
        for (int round = -WARMING_ROUNDS; round < Lab.ROUNDS; round++) {
            Results kept = round < 0 ? new Results() : results;
            kept.add(SORTED, "Rowan", importSeconds(lab, rowan.withNewTable(), sorted, ROWS));
            kept.add(SCATTERED, "Rowan", importSeconds(lab, rowan.withNewTable(), scattered, ROWS));
            kept.add(SELECT, "Rowan", selectSeconds(lab, rowan, ROWS));
            rowan.status("DELETE", Server.TABLE, "");
            kept.add(SCATTERED, "Rowan, inferring the table", importSeconds(lab, rowan, scattered, ROWS));
            if (round >= 0) {
                results.add(SORTED, "sqlite3", importSeconds(new SqliteShell(lab, CREATE_TABLE), sorted));
                SqliteShell sqlite = new SqliteShell(lab, CREATE_TABLE);
                results.add(SCATTERED, "sqlite3", importSeconds(sqlite, scattered));
                results.add(SELECT, "sqlite3", sqlite.seconds(".mode json", ".output out.json", "SELECT * FROM t"));
                checkJson(lab, ROWS);
                results.add(SORTED, "PostgreSQL", copySeconds(postgres, sorted));
                results.add(SCATTERED, "PostgreSQL", copySeconds(postgres, scattered));
            }
        }
        results.print();
    }

    /** Half a million rows out and in again, on a heap of 256 MiB. */
    static void workbooks(Lab lab) throws Exception {
        int rows = ROWS / 2;
        Server rowan = Server.rowan(lab, lab.newPath("rowan"), "256m").ready("/readyz");
        rowan.importFile(lab, Server.TABLE, Rows.csv(lab, rows));
        Path workbook = lab.folder.resolve("out.xlsx");
        List<String> export =
                List.of("curl", "-sSf", "-o", workbook.toString(), rowan.url() + Server.TABLE + "/rows?format=xlsx");
        Results results = new Results();
        for (int round = -1; round < Lab.ROUNDS; round++) {
            Results kept = round < 0 ? new Results() : results;
            kept.add("Export 500,000 rows as a workbook (s)", "Rowan", Lab.seconds(() -> lab.run(export)));
            rowan.status("DELETE", Server.TABLE, "");
            kept.add("Import that workbook (s)", "Rowan", importSeconds(lab, rowan, workbook, rows));
        }
        selectSeconds(lab, rowan, rows);
        results.print();
    }

    /** On a heap of 256 MiB. */
    static void scale(Lab lab) throws Exception {
        Map<Integer, Path> files =
                new TreeMap<>(Map.of(ROWS, Rows.csv(lab, ROWS, STEP), 10 * ROWS, Rows.csv(lab, 10 * ROWS, STEP)));
        Path data = lab.newPath("rowan");
        Server rowan = Server.rowan(lab, data, "256m").ready("/readyz");

        Results results = new Results();
        for (int round = 0; round < Lab.LONG_ROUNDS; round++) {
            for (Map.Entry<Integer, Path> file : files.entrySet()) {
                // A new file each time, as reusing a dropped table's pages is another measure.
                Lab.kill(rowan.process());
                lab.run(List.of("rm", "-rf", data.toString()));
                rowan = Server.rowan(lab, data, "256m").ready("/readyz").withNewTable();
                String side = file.getKey() / ROWS + "M rows";
                results.add(
                        "Import, on a cold JVM (s)", side, importSeconds(lab, rowan, file.getValue(), file.getKey()));
                results.add("Select (s)", side, selectSeconds(lab, rowan, file.getKey()));
                results.add("Peak resident (MiB)", side, rowan.peakResidentMebibytes());
            }
        }
        Lab.kill(rowan.process());
        beyondTheCache(lab, data, results);
        results.print();
    }

    private static void beyondTheCache(Lab lab, Path data, Results results) throws Exception {
        Server rowan = Server.rowan(lab, data, "256m", "--cache-size", Files.size(data.resolve("rowan.db")) / 10)
                .ready("/readyz");
        Load.compare(
                results,
                "Get, table 10× the cache",
                64,
                false,
                Map.of("Rowan", Load.gets(lab, rowan, Server.TABLE, 10 * ROWS, STEP)));
        results.add(
                "Index 10M rows (s)",
                "Rowan",
                Lab.seconds(() -> rowan.call(
                        "POST",
                        Server.TABLE + "/indexes",
                        "{\"name\":\"by_email\",\"columns\":[\"email\"],\"unique\":true}")));
        Lab.check(
                rowan.call("GET", Server.TABLE + "/rows?where.email=eq." + Rows.email(7_654_321), "")
                                .at("/rows/0/id")
                                .asInt()
                        == 7_654_321L * STEP,
                "the index");
        rowan.call("DELETE", Server.TABLE + "/indexes/by_email", "");
        // Fewer than one in a thousand of these keys come twice, and those are ignored.
        String row = "'{\"id\":' .. (math.random(" + 10 * ROWS + ") * " + STEP + " + math.random(" + (STEP - 1)
                + ")) .. ',\"username\":\"user54321\",\"email\":\"person54321@example.com\"}'";
        Load.compare(
                results,
                "Random insert, table 10× the cache",
                64,
                true,
                Map.of("Rowan", Load.posts(lab, rowan, Server.TABLE + "/rows?onConflict=ignore", row)));
    }

    private static double importSeconds(Lab lab, Server rowan, Path csv, int rows) throws Exception {
        double seconds = Lab.seconds(() -> rowan.importFile(lab, Server.TABLE, csv));
        Lab.check(rowan.count(Server.TABLE) == rows, "Rowan's count");
        return seconds;
    }

    private static double importSeconds(SqliteShell sqlite, Path csv) throws Exception {
        double seconds = sqlite.seconds(".import --csv --skip 1 " + csv + " t");
        Lab.check(sqlite.count() == ROWS, "SQLite's count");
        return seconds;
    }

    /** The table is dropped at once, or it would be vacuumed in another side's turn. */
    private static double copySeconds(Postgres postgres, Path csv) throws Exception {
        double seconds = Lab.seconds(() -> postgres.copy(csv));
        Lab.check(postgres.count() == ROWS, "PostgreSQL's count");
        postgres.newTable();
        return seconds;
    }

    private static double selectSeconds(Lab lab, Server rowan, int rows) throws Exception {
        double seconds = Lab.seconds(
                () -> lab.run(List.of("curl", "-sSf", "-o", "out.json", rowan.url() + Server.TABLE + "/rows")));
        checkJson(lab, rows);
        return seconds;
    }

    /** Every row, in order. */
    private static void checkJson(Lab lab, int rows) throws IOException {
        int seen = 0;
        try (JsonParser json =
                new JsonFactory().createParser(lab.folder.resolve("out.json").toFile())) {
            while (json.nextToken() != null) {
                if (json.currentToken() == JsonToken.VALUE_STRING
                        && json.currentName().equals("email")) {
                    Lab.check(json.getText().equals(Rows.email(++seen)), "a selected row");
                }
            }
        }
        Lab.check(seen == rows, "the number of selected rows");
        Files.delete(lab.folder.resolve("out.json"));
    }
}
