package dev.rowan.bench;

import java.util.ArrayList;
import java.util.List;

/**
 * The sqlite3 shell, syncing every commit. A large cache speeds its deletes and scattered inserts, and slows its sorts
 * and appends. So it has a database for either size of cache, does everything to both, and counts the better time.
 */
final class SqliteShell {
    private static final List<Integer> CACHE_KIBIBYTES = List.of(2_000, Lab.CACHE_MEBIBYTES * 1024);

    private final Lab lab;
    private final String name;

    SqliteShell(Lab lab, String... setUp) throws Exception {
        this.lab = lab;
        this.name = lab.newPath("sqlite").toString();
        seconds(setUp);
    }

    double seconds(String... commands) throws Exception {
        double best = Double.MAX_VALUE;
        for (int cache : CACHE_KIBIBYTES) {
            List<String> shell = command(cache, commands);
            best = Math.min(best, Lab.seconds(() -> lab.run(shell)));
        }
        return best;
    }

    long count() throws Exception {
        List<Long> counts = new ArrayList<>();
        for (int cache : CACHE_KIBIBYTES) {
            counts.add(Long.parseLong(
                    lab.run(command(cache, "SELECT count(*) FROM t")).strip()));
        }
        Lab.check(counts.stream().distinct().count() == 1, "SQLite's counts");
        return counts.get(0);
    }

    private List<String> command(int cache, String... commands) {
        List<String> shell = new ArrayList<>(
                List.of("sqlite3", name + "-" + cache, "PRAGMA cache_size = -" + cache, "PRAGMA synchronous = FULL"));
        shell.addAll(List.of(commands));
        return shell;
    }
}
