package dev.rowan.http;

import dev.rowan.engine.Database;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.View;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.Importer;
import dev.rowan.transfer.Spool;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** The way of an import: spool the upload, then read, sort and submit it on one of a few threads of its own. */
final class Imports implements AutoCloseable {
    /** Each holds a sort buffer. With two, a small file need not wait while a huge one is parsed. */
    private static final int THREADS = 2;

    private final Database database;
    private final Upload.Limit limit;
    private final ExecutorService threads = Executors.newFixedThreadPool(THREADS, HttpServer.daemons("rowan-import"));

    Imports(Database database, Traffic traffic) {
        this.database = database;
        this.limit = new Upload.Limit(Importer.MAX_BYTES, Importer::tooLarge, traffic.spooledFiles);
    }

    void serve(Exchange exchange) {
        Writes.requireUnconditional(exchange);
        Schema.requireName("a table", exchange.tableName());
        ImportOptions options = ImportParameters.read(exchange.parameters());
        Idempotency once = new Idempotency(exchange);
        Upload.receiveFile(
                exchange,
                database.scratch(),
                limit,
                once.digest(),
                file -> exchange.whenCaughtUp(
                        database,
                        () -> threads.execute(() -> exchange.step(() -> {
                            Outcome outcome = run(exchange.tableName(), file, options, once);
                            exchange.release();
                            exchange.reply(Outcomes.reply(outcome));
                        }))));
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }

    private Outcome run(String name, Spool file, ImportOptions options, Idempotency once) {
        Table table;
        int pageBytes;
        try (View view = database.read()) {
            Outcome earlier = once.earlier(view);
            if (earlier != null) {
                return earlier;
            }
            table = view.findTable(name);
            pageBytes = view.pages().pageBytes();
        }
        try (Importer importer =
                new Importer(database.scratch(), database.settings().sortBytes(), options)) {
            return database.submit(once.guard(importer.prepare(file, name, table, pageBytes)))
                    .join();
        }
    }
}
