package dev.rowan.http;

import dev.rowan.engine.Database;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.View;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.transfer.DateOrder;
import dev.rowan.transfer.Format;
import dev.rowan.transfer.ImportOptions;
import dev.rowan.transfer.Importer;
import dev.rowan.transfer.Spool;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** The way of an import: spool the upload, then read, sort and submit it on one of a few threads of its own. */
final class Imports implements AutoCloseable {
    static final Set<String> PARAMETERS =
            Set.of("onConflict", "dryRun", "key", "format", "encoding", "delimiter", "decimal", "dateOrder", "raw");

    /** Each holds a sort buffer. With two, a small file need not wait while a huge one is parsed. */
    private static final int THREADS = 2;

    private static final Map<String, Character> MARKS = Map.of(
            "tab",
            '\t',
            "\\t",
            '\t',
            "comma",
            ',',
            "semicolon",
            ';',
            "pipe",
            '|',
            "space",
            ' ',
            "point",
            '.',
            "dot",
            '.');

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
        ImportOptions options = options(exchange.parameters());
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

    private static ImportOptions options(Parameters parameters) {
        Character delimiter = mark(parameters, "delimiter");
        if (delimiter != null && "\"\r\n#".indexOf(delimiter) >= 0) {
            throw Parameters.refuse("'delimiter' cannot be a quote, a line end or #");
        }
        Character decimal = mark(parameters, "decimal");
        if (decimal != null && decimal != '.' && decimal != ',') {
            throw Parameters.refuse("'decimal' must be point or comma");
        }
        return new ImportOptions(
                parameters.choice("onConflict", OnConflict.class, OnConflict.ERROR),
                parameters.flag("dryRun"),
                parameters.all("key"),
                parameters.choice("format", Format.class),
                charset(parameters.text("encoding")),
                delimiter,
                decimal,
                parameters.choice("dateOrder", DateOrder.class),
                parameters.flag("raw"));
    }

    private static @Nullable Character mark(Parameters parameters, String name) {
        String text = parameters.text(name);
        if (text != null && text.length() != 1 && !MARKS.containsKey(text)) {
            throw Parameters.refuse(
                    "'" + name + "' must be one character, or a name such as comma, not " + Refusal.quote(text));
        }
        return text == null ? null : text.length() == 1 ? Character.valueOf(text.charAt(0)) : MARKS.get(text);
    }

    private static @Nullable Charset charset(@Nullable String name) {
        try {
            return name == null ? null : Charset.forName(name.replace("latin-", "latin"));
        } catch (IllegalArgumentException e) {
            throw Parameters.refuse(Refusal.quote(String.valueOf(name))
                    + " is not a known encoding; try utf-8, utf-16le or windows-1252");
        }
    }
}
