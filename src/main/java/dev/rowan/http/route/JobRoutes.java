package dev.rowan.http.route;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Job;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.JobRecords;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.View;
import dev.rowan.http.exchange.Exchange;
import dev.rowan.http.exchange.Reply;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.io.IOException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import java.util.stream.Stream;

/** The routes that show and cancel jobs. */
final class JobRoutes {
    private static final int ID_SEGMENT = 2;

    private JobRoutes() {}

    static Reply list(Exchange exchange, View view) {
        Stream<Job> jobs = Stream.concat(JobRecords.running(view.stored()), JobRecords.ended(view.stored()))
                .filter(Job::isListed)
                .filter(exchange.pass().owner()::maySee);
        return Reply.listing("jobs", jobs, job -> json -> write(job, json));
    }

    /** A job cannot end once writes have stopped for good, so whoever follows it is told that instead. */
    static Reply describe(Exchange exchange, View view, Database database) {
        Job job = find(exchange, view);
        if (database.isHalted() && job.result() == null) {
            throw new Refusal(
                    Code.OUTCOME_UNKNOWN,
                    "writes have stopped after a fault, so the job cannot end until the server is restarted");
        }
        return Reply.json(200, json -> write(job, json));
    }

    static Command cancel(Exchange exchange, byte[] body, View view) {
        Writes.requireUnconditional(exchange);
        return new JobCommand.Cancel(find(exchange, view).id(), System.currentTimeMillis());
    }

    /** Another's job is as one that is not there. */
    private static Job find(Exchange exchange, View view) {
        String label = exchange.segment(ID_SEGMENT);
        Job job = label.matches("[0-9a-f]{16}")
                ? JobRecords.find(view.stored(), HexFormat.fromHexDigitsToLong(label))
                : null;
        if (job == null || !job.isListed() || !exchange.pass().owner().maySee(job)) {
            throw JobCommand.notFound(label);
        }
        return job;
    }

    private static void write(Job job, JsonGenerator json) throws IOException {
        json.writeStringField("id", Job.label(job.id()));
        json.writeStringField("kind", job.kind().name().toLowerCase(Locale.ROOT));
        json.writeStringField("table", job.table());
        json.writeBooleanField("dryRun", job.dryRun());
        json.writeStringField("state", job.state().name().toLowerCase(Locale.ROOT));
        json.writeNumberField("done", job.progress().done());
        json.writeFieldName("total");
        if (job.progress().total() == Job.Progress.UNKNOWN) {
            json.writeNull();
        } else {
            json.writeNumber(job.progress().total());
        }
        json.writeStringField(
                "startedAt", Instant.ofEpochMilli(job.startedMillis()).toString());
        Outcome result = job.result();
        json.writeStringField(
                "endedAt",
                result == null ? null : Instant.ofEpochMilli(job.endedMillis()).toString());
        byte[] body = result == null ? new byte[0] : Outcomes.reply(result).wholeBody();
        json.writeFieldName("result");
        json.writeRawValue(body.length == 0 ? "null" : new String(body, UTF_8).strip());
    }
}
