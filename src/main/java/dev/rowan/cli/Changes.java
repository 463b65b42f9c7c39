package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Follows a stream of changes, and opens it again from the last event that arrived whole. */
@Command(
        name = "changes",
        description = "Print a running server's changes as they happen, one JSON object a line. A lost connection is"
                + " tried again for --timeout seconds, and no change is missed or repeated.")
final class Changes implements Runnable {
    private static final String EVENTS = "text/event-stream";
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 1_000;

    private final Terminal terminal;

    @Option(names = "--table", paramLabel = "TABLE", required = true, description = "A table. Repeatable.")
    private List<String> tables = new ArrayList<>();

    @Option(names = "--after", paramLabel = "POSITION", description = "Where to start (default: now).")
    private @Nullable String position;

    @Option(
            names = "--where",
            paramLabel = "FILTER",
            description = "COLUMN=OP.VALUE, or a condition in JSON. Repeatable, for one table.")
    private List<String> filters = new ArrayList<>();

    @Mixin
    private Remote remote = new Remote();

    private boolean hasConnected;

    Changes(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        while (true) {
            try (BufferedReader events =
                    new BufferedReader(new InputStreamReader(connect().body(), UTF_8))) {
                if (!print(events)) {
                    return;
                }
            } catch (IOException e) {
                terminal.err().println("rowan: lost the connection (" + Failure.reason(e) + "); resuming");
            }
            pause(FIRST_PAUSE_MILLIS);
        }
    }

    private List<Map.Entry<String, String>> parameters() {
        List<Map.Entry<String, String>> query = new ArrayList<>();
        tables.forEach(table -> query.add(Map.entry("table", table)));
        if (position != null) {
            query.add(Map.entry("after", position));
        }
        for (String filter : filters) {
            int equals = filter.indexOf('=');
            if (filter.startsWith("{")) {
                query.add(Map.entry("where", filter));
            } else if (equals > 0) {
                query.add(Map.entry("where." + filter.substring(0, equals), filter.substring(equals + 1)));
            } else {
                throw new Usage("--where takes COLUMN=OP.VALUE, as in state=eq.paid, or a condition in JSON");
            }
        }
        return query;
    }

    /** A server that has never answered is not waited for, as --url is then the likelier fault. */
    private Answer connect() {
        HttpRequest.Builder request = remote.request(terminal, "/v1/changes" + Remote.query(parameters()))
                .header("Accept", EVENTS);
        long deadline = System.nanoTime() + remote.patience().toNanos();
        for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
            String trouble;
            try {
                Answer answer = hasConnected ? remote.send(request, () -> false) : remote.send(request);
                if (hasConnected && leavesPositionGood(answer.status())) {
                    throw givingUp(answer.describe());
                }
                if (!isPassing(answer.status())) {
                    hasConnected = true;
                    return answer.requireSuccess().requireType(EVENTS);
                }
                trouble = answer.describe();
            } catch (IOException e) {
                trouble = Failure.reason(e);
            }
            if (System.nanoTime() - deadline >= 0) {
                throw givingUp(trouble);
            }
            pause(pause);
        }
    }

    /** The output need not have the position, and starting anew from "now" would leave a gap. */
    private Failure givingUp(String trouble) {
        return new Failure("gave up: " + trouble + (position == null ? "" : "; go on with --after " + position));
    }

    /** Such as for a token that has expired, or a filter on a column that has been renamed. */
    private static boolean leavesPositionGood(int status) {
        return status == 400 || status == 401 || status == 403 || status == 500;
    }

    private static boolean isPassing(int status) {
        return status == 429 || (status >= 502 && status <= 504);
    }

    /** Returns false once nobody reads the output any more. */
    private boolean print(BufferedReader events) throws IOException {
        String id = null;
        String data = null;
        boolean isChange = true;
        for (String line; (line = events.readLine()) != null; ) {
            if (line.startsWith("id: ")) {
                id = line.substring("id: ".length());
            } else if (line.startsWith("data: ")) {
                data = line.substring("data: ".length());
            } else if (line.startsWith("event: ")) {
                isChange = false;
            } else if (line.isEmpty() && data != null) {
                if (isChange) {
                    terminal.out().print(data + "\n");
                }
                if (terminal.out().checkError()) {
                    return false;
                }
                position = id;
                data = null;
                isChange = true;
            }
        }
        return true;
    }

    private static void pause(long millis) {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(millis));
    }
}
