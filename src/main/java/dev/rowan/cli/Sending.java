package dev.rowan.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rowan.page.Header;
import dev.rowan.table.Code;
import java.io.IOException;
import java.io.InputStream;
import java.net.http.HttpRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One file on its way to a table's import route, and what can truthfully be said if no reply comes. */
final class Sending {
    /** A server that is alive may be at work for this many timeouts. Past that, the connection is taken for lost. */
    private static final int MOST_SILENCES = 60;

    private static final String DRY_RUN = "dryRun";

    private final Terminal terminal;
    private final Remote remote;
    private final String table;
    private final List<Map.Entry<String, String>> query;
    private final boolean dryRun;
    private final String key;

    /** Without an idempotency key, it draws one. */
    Sending(
            Terminal terminal,
            Remote remote,
            String table,
            List<Map.Entry<String, String>> query,
            @Nullable String key) {
        this.terminal = terminal;
        this.remote = remote;
        this.table = table;
        this.query = query;
        this.dryRun = query.contains(Map.entry(DRY_RUN, "true"));
        this.key = key == null ? UUID.randomUUID().toString() : key;
        if (!this.key.matches("[\\x21-\\x7E]{1,255}")) {
            throw new Usage("--idempotency-key takes 1 to 255 characters of printable ASCII, without spaces");
        }
    }

    /** Returns the server's report. Throws IOException only if the file cannot be read. */
    JsonNode send(InputStream bytes) throws IOException {
        tryWithoutFile();
        boolean hasJobs = hasJobs();
        Outgoing file = new Outgoing(bytes);
        HttpRequest.Builder request = post(query, HttpRequest.BodyPublishers.ofInputStream(() -> file));
        if (hasJobs) {
            request.header("Prefer", "respond-async");
        }
        Answer answer;
        try {
            answer = remote.send(dryRun ? request : request.header("Idempotency-Key", key), () -> isWorthWaiting(file));
        } catch (IOException e) {
            file.requireReadable();
            throw unanswered(Failure.reason(e), file);
        }
        if (answer.status() == 200 && answer.json().has("inserted")) {
            return answer.json();
        }
        if (answer.status() == 202 && answer.json().path("id").asText().matches("[0-9a-f]+")) {
            bytes.close();
            return follow(answer.json().path("id").asText(), file);
        }
        boolean refused = answer.code().isEmpty()
                ? answer.status() >= 300 && answer.status() < 500
                : !answer.code().equals(Code.OUTCOME_UNKNOWN.label());
        throw refused ? new Failure(answer.describe()) : unanswered(answer.describe(), file);
    }

    private JsonNode follow(String id, Outgoing file) {
        JsonNode job;
        try {
            job = new Following(terminal, remote, id).awaitEnd("Importing");
        } catch (IOException e) {
            throw unanswered(Failure.reason(e), file);
        }
        if (!job.path("state").asText().equals("done")) {
            throw new Failure(remote.advice().describe(job.path("result")));
        }
        return job.path("result");
    }

    /** A cluster that is being upgraded has none yet, and would refuse the preference. */
    private boolean hasJobs() {
        Answer metadata = remote.send(remote.request(terminal, "/v1/metadata"));
        // Only a key or a user is refused the metadata, and a database that admits those has jobs.
        return metadata.code().equals(Code.FORBIDDEN.label())
                || metadata.json().path("formatVersion").asInt() > Header.FIRST_FORMAT_VERSION;
    }

    /** Fails on a wrong URL, token, name or option, before a large file is sent for nothing. */
    private void tryWithoutFile() {
        List<Map.Entry<String, String>> trial = new ArrayList<>(query);
        trial.removeIf(parameter -> parameter.getKey().equals(DRY_RUN));
        trial.add(Map.entry(DRY_RUN, "true"));
        Answer answer = remote.send(post(trial, HttpRequest.BodyPublishers.noBody()));
        if (!answer.code().equals(Code.INVALID_FILE.label())) {
            answer.requireSuccess().json("inserted");
        }
    }

    private HttpRequest.Builder post(List<Map.Entry<String, String>> parameters, HttpRequest.BodyPublisher body) {
        return remote.request(terminal, Remote.tablePath(table, "/import", parameters))
                .POST(body);
    }

    /** The server says nothing while it imports, so its health probe must speak for it. */
    private boolean isWorthWaiting(Outgoing file) {
        long silences = file.stillFor().dividedBy(remote.patience());
        return silences == 0 || (silences < MOST_SILENCES && remote.isAlive());
    }

    private Failure unanswered(String cause, Outgoing file) {
        if (dryRun || !file.isSent()) {
            return new Failure(cause + "; nothing was imported");
        }
        return new Failure(cause + ". The outcome is unknown: the file may have been imported, or may still be."
                + " To import it once in any case, repeat this command with --idempotency-key " + key);
    }
}
