package dev.rowan.http.route;

import dev.rowan.engine.Command;
import dev.rowan.engine.Database;
import dev.rowan.engine.Job;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Ticket;
import dev.rowan.engine.View;
import dev.rowan.http.exchange.Exchange;
import dev.rowan.http.exchange.Need;
import dev.rowan.http.exchange.Traffic;
import dev.rowan.http.exchange.Upload;
import dev.rowan.job.Jobs;
import dev.rowan.job.Request;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Schema;
import dev.rowan.table.TableRef;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.Importer;
import dev.rowan.transfer.Spool;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/** The way of an import: spool the upload, read and sort it in an {@link ImportLane}, and submit its rows. */
public final class Imports implements AutoCloseable {
    /** Files up to this size have a lane of their own, so that they never wait for huge ones. */
    private static final int SMALL_BYTES = 1 << 20;

    private final Database database;
    private final Jobs jobs;
    private final Upload.Limit limit;
    private final ImportLane small;
    private final ImportLane large;

    public Imports(Database database, Jobs jobs, Traffic traffic) {
        this.database = database;
        this.jobs = jobs;
        this.limit = new Upload.Limit(Importer.MAX_BYTES, Importer::tooLarge, traffic.spooledFiles);
        this.small = new ImportLane(
                database, jobs, true, Math.min(database.settings().sortBytes(), 4 * SMALL_BYTES));
        this.large = new ImportLane(database, jobs, false, database.settings().sortBytes());
    }

    void serve(Exchange exchange) {
        Writes.requireUnconditional(exchange);
        Schema.requireName("a table", exchange.tableName());
        ImportOptions options = ImportParameters.read(exchange.parameters());
        if (options.onConflict() == OnConflict.REPLACE || options.onConflict() == OnConflict.MERGE) {
            // The engine would refuse it too, but only after the whole upload, and maybe as a job's result.
            exchange.pass().require(Need.INSERT_AND_UPDATE);
        }
        ImportSample sample = new ImportSample(exchange);
        Idempotency once = new Idempotency(exchange);
        Upload.receiveFile(
                exchange,
                database.scratch(),
                limit,
                once.digest(),
                file -> exchange.whenCaughtUp(database, () -> start(exchange, file, options, once, sample)));
    }

    @Override
    public void close() {
        small.close();
        large.close();
    }

    private void start(Exchange exchange, Spool file, ImportOptions options, Idempotency once, ImportSample sample) {
        Outcome earlier;
        try (View view = database.read()) {
            exchange.pass().check(view);
            earlier = once.earlier(view);
        }
        if (earlier != null) {
            answer(exchange, jobs.repeat(earlier, once.ticket(), exchange.prefersAsync()));
            return;
        }
        String table = exchange.tableName();
        ImportLane lane = file.size() <= SMALL_BYTES ? small : large;
        ImportLane.Reading reading = lane.read(table, file, options, exchange.pass(), exchange.handOver());
        if (exchange.prefersAsync()) {
            Ticket ticket = options.dryRun() ? null : once.ticket();
            answer(
                    exchange,
                    jobs.detach(new Request(Job.Kind.IMPORT, table, ticket, null, reading)
                            .by(exchange.pass().owner())
                            .withDryRun(options.dryRun())));
        } else {
            exchange.hold(reading);
            read(exchange, lane, reading, once, sample);
        }
    }

    /** A file whose table is held waits unread, so that it keeps neither a thread nor a sort buffer from other files. */
    private void read(
            Exchange exchange, ImportLane lane, ImportLane.Reading reading, Idempotency once, ImportSample sample) {
        lane.execute(() -> exchange.step(() -> {
            Command rows = reading.prepareIfFree();
            if (rows == null) {
                Writes.whenFree(
                        exchange, jobs, exchange.tableName(), () -> read(exchange, lane, reading, once, sample));
            } else {
                sample.take(reading.prepared());
                submit(exchange, once.guard(rows), sample, () -> {
                    boolean again = reading.startOver();
                    if (again) {
                        read(exchange, lane, reading, once, sample);
                    }
                    return again;
                });
            }
        }));
    }

    /** The last reads the file again for a table that was altered meanwhile, and tells whether it could. */
    private void submit(Exchange exchange, Command command, ImportSample sample, BooleanSupplier retry) {
        exchange.pass().requireValid();
        exchange.after(jobs.submit(command, exchange.pass().owner()), exchange.traffic().pool, outcome -> {
            if (outcome instanceof Outcome.Deferred) {
                Writes.whenFree(exchange, jobs, exchange.tableName(), () -> submit(exchange, command, sample, retry));
            } else if (outcome instanceof Outcome.Imported imported) {
                exchange.release();
                exchange.reply(Outcomes.imported(imported, sample::write));
            } else if (!(outcome instanceof Outcome.Refused refused
                    && TableRef.isOutdated(refused.refusal())
                    && retry.getAsBoolean())) {
                answer(exchange, CompletableFuture.completedFuture(outcome));
            }
        });
    }

    private static void answer(Exchange exchange, CompletableFuture<Outcome> outcome) {
        exchange.after(outcome, exchange.traffic().pool, answer -> {
            exchange.release();
            exchange.reply(Outcomes.reply(answer));
        });
    }
}
