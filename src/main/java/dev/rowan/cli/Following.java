package dev.rowan.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Waits for a job's result by asking for it, so that no connection has to outlast the work. */
final class Following {
    private static final long FIRST_PAUSE_MILLIS = 10;
    private static final long LONGEST_PAUSE_MILLIS = 250;

    private final Terminal terminal;
    private final Remote remote;
    private final String path;

    Following(Terminal terminal, Remote remote, String job) {
        this.terminal = terminal;
        this.remote = remote;
        this.path = "/v1/jobs/" + job;
    }

    /** The job once it has ended. A restart or a proxy's error is waited out for as long as any other silence. */
    JsonNode awaitEnd(String task) throws IOException {
        long heardNanos = System.nanoTime();
        try (Progress.Count bar = new Progress.Count(task)) {
            for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(pause));
                JsonNode job;
                try {
                    job = ask();
                } catch (IOException e) {
                    if (System.nanoTime() - heardNanos >= remote.patience().toNanos()) {
                        throw new IOException(Failure.reason(e) + ", while asking for " + path, e);
                    }
                    continue;
                }
                heardNanos = System.nanoTime();
                bar.show(job.path("done").asLong(), job.path("total").asLong(Progress.UNKNOWN));
                if (!job.path("state").asText().equals("running")) {
                    return job;
                }
            }
        }
    }

    private JsonNode ask() throws IOException {
        Answer answer = remote.send(remote.request(terminal, path), () -> false);
        if (answer.status() != 200 || !answer.json().has("state")) {
            throw new IOException(answer.describe());
        }
        return answer.json();
    }
}
