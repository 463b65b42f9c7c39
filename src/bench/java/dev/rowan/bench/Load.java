package dev.rowan.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Files;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One side under one kind of request. */
interface Load {
    int SECONDS = Integer.getInteger("bench.seconds", 3);

    /** The JIT needs this long under load on two cores. */
    int JVM_WARM_UP_SECONDS = Integer.getInteger("bench.warmUp", 20);

    /** What a stretch of load gave. The latency is NaN where the client does not report it. */
    record Run(long requests, double perSecond, double p99Millis) {}

    Run run(int connections, int seconds) throws Exception;

    /** By wrk, with Lua that returns one request. Any reply but a 2xx fails the benchmark. */
    static Load of(Lab lab, Server server, String request) {
        return (connections, seconds) -> {
            String script =
                    "math.randomseed(os.time())\nn = os.time() % 10000 * 10000000\nfunction request() n = n + 1; "
                            + request + " end\n" + """
                    function done(all, latency)
                      local e = all.errors
                      print("result", all.requests, all.duration, latency:percentile(99), e.connect + e.read + e.write + e.status + e.timeout)
                    end
                    """;
            String file = Files.writeString(lab.newPath("script"), script).toString();
            String report = lab.run(List.of(
                    "wrk",
                    "-t1",
                    "-c" + connections,
                    "-d" + seconds + "s",
                    "--timeout",
                    "20s",
                    "-s",
                    file,
                    server.url()));
            double[] figures = Stream.of(
                            report.substring(report.indexOf("result")).strip().split("\\s+"))
                    .skip(1)
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            Lab.check(figures[3] == 0, report);
            return new Run((long) figures[0], figures[0] / figures[1] * 1e6, figures[2] / 1e3);
        };
    }

    static Load gets(Lab lab, Server server, String table, int rows) {
        return gets(lab, server, table, rows, 1);
    }

    static Load gets(Lab lab, Server server, String table, int rows, int step) {
        return of(
                lab,
                server,
                "return 'GET " + table + "/rows/' .. math.random(" + rows + ") * " + step
                        + " .. ' HTTP/1.1\\r\\nHost: localhost\\r\\n\\r\\n'");
    }

    /** Gets of a path with a random number from 1 in it. Lua formats numbers as Java does. */
    static Load numbered(Lab lab, Server server, String path, int highest) {
        return of(
                lab,
                server,
                "return string.format('GET " + path + " HTTP/1.1\\r\\nHost: localhost\\r\\n\\r\\n', math.random("
                        + highest + "))");
    }

    /** The server assigns the keys. */
    static Load inserts(Lab lab, Server server, String table) {
        return posts(
                lab, server, table + "/rows", "'{\"username\":\"user54321\",\"email\":\"person54321@example.com\"}'");
    }

    /** Twelve digits are valid Base64, so the client need not encode its keys. */
    static Load etcdInserts(Lab lab, Server server) {
        return posts(
                        lab,
                        server,
                        "/v3/kv/put",
                        "string.format('{\"key\":\"9%011.0f\",\"value\":\"" + etcdValue(54_321) + "\"}', n)")
                .storing(server::etcdKeys);
    }

    /** Linearizable, as etcd's are by default. */
    static Load etcdGets(Lab lab, Server server, int rows) {
        return posts(lab, server, "/v3/kv/range", "string.format('{\"key\":\"%012d\"}', math.random(" + rows + "))");
    }

    static String etcdValue(long id) {
        return Base64.getEncoder().encodeToString((Rows.username(id) + "," + Rows.email(id)).getBytes(UTF_8));
    }

    static Load posts(Lab lab, Server server, String path, String body, String... headers) {
        String lines = Stream.of(headers).map(header -> header + "\\r\\n").collect(Collectors.joining());
        return of(
                lab,
                server,
                "local b = " + body + "; return 'POST " + path + " HTTP/1.1\\r\\nHost: localhost\\r\\n" + lines
                        + "Content-Length: ' .. #b .. '\\r\\n\\r\\n' .. b");
    }

    /** Also checks that each answered request left a row. */
    default Load storing(Callable<Long> rows) {
        return (connections, seconds) -> {
            long before = rows.call();
            Run run = run(connections, seconds);
            long after = rows.call();
            Lab.check(
                    after - before >= run.requests,
                    run.requests + " answered writes took " + before + " rows to " + after);
            return run;
        };
    }

    /** Warms every side up, and then lets them take turns. */
    static void compare(Results results, String measure, int connections, boolean warm, Map<String, Load> sides)
            throws Exception {
        for (Map.Entry<String, Load> side : sides.entrySet()) {
            side.getValue()
                    .run(connections, !warm && side.getKey().matches("Rowan|Javalin.*") ? JVM_WARM_UP_SECONDS : 3);
        }
        for (int round = 0; round < Lab.ROUNDS; round++) {
            for (Map.Entry<String, Load> side : sides.entrySet()) {
                Run run = side.getValue().run(connections, SECONDS);
                results.add(measure + " (/s)", side.getKey(), run.perSecond);
                if (connections > 1 && !Double.isNaN(run.p99Millis)) {
                    results.add(measure + ", p99 (ms)", side.getKey(), run.p99Millis);
                }
            }
        }
    }
}
