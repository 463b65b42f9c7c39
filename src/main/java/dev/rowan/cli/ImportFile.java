package dev.rowan.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Sends a file to a table's import route. Each option is the parameter of the same name. */
@Command(
        name = "import",
        description = "Send a CSV, TSV, JSON, NDJSON or classic file to a running server, all or nothing.")
final class ImportFile implements Runnable {
    private final Terminal terminal;
    private final List<Map.Entry<String, String>> query = new ArrayList<>();

    @Parameters(paramLabel = "FILE", description = "The file, gzipped or not, or - for standard input.")
    private Path file = Path.of("");

    @Option(
            names = "--table",
            paramLabel = "TABLE",
            required = true,
            description = "The table, created if it is absent.")
    private String table = "";

    @Mixin
    private Remote remote = new Remote();

    @Option(names = "--key", paramLabel = "COLUMN", description = "A new table's key column. May be repeated.")
    private List<String> key = new ArrayList<>();

    @Option(names = "--on-conflict", paramLabel = "ACTION", description = "error (default), ignore, replace or merge.")
    private @Nullable String onConflict;

    @Option(names = "--dry-run", description = "Report what would happen, and store nothing.")
    private boolean dryRun;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "csv, tsv, json, ndjson, tutorial or course (default: by content).")
    private @Nullable String format;

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as windows-1251 (default: by content).")
    private @Nullable String encoding;

    @Option(names = "--delimiter", paramLabel = "CHARACTER", description = "Such as ; or tab (default: by content).")
    private @Nullable String delimiter;

    @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma (default: by content).")
    private @Nullable String decimal;

    @Option(names = "--date-order", paramLabel = "ORDER", description = "dmy or mdy (default: by content).")
    private @Nullable String dateOrder;

    @Option(names = "--raw", description = "Keep the apostrophe before text that looks like a formula.")
    private boolean raw;

    @Option(
            names = "--idempotency-key",
            paramLabel = "KEY",
            description = "Import the file once, however often it is sent under this key (default: a new one).")
    private @Nullable String idempotencyKey;

    ImportFile(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        key.forEach(column -> pass("key", column));
        pass("onConflict", onConflict);
        pass("dryRun", Boolean.toString(dryRun));
        pass("format", format);
        pass("encoding", encoding);
        pass("delimiter", delimiter);
        pass("decimal", decimal);
        pass("dateOrder", dateOrder);
        pass("raw", Boolean.toString(raw));
        JsonNode reply = upload();
        terminal.out()
                .println((dryRun ? "Dry run: " : "") + reply.get("inserted") + " inserted, " + reply.get("updated")
                        + " updated, " + reply.get("ignored") + " ignored in " + table);
        reply.path("notes")
                .forEach(note ->
                        terminal.out().println("Note: " + remote.advice().reword(note.asText())));
    }

    private JsonNode upload() {
        if (Files.isDirectory(file)) {
            throw new Failure(file + " is a directory; name a file");
        }
        try (InputStream bytes = file.toString().equals("-") ? System.in : Files.newInputStream(file);
                InputStream shown = Progress.of(
                        bytes, "Sending", Files.isRegularFile(file) ? Files.size(file) : Progress.UNKNOWN)) {
            return new Sending(terminal, remote, table, query, idempotencyKey).send(shown);
        } catch (IOException e) {
            throw new Failure("read " + file, e);
        }
    }

    private void pass(String parameter, @Nullable String value) {
        if (value != null) {
            query.add(Map.entry(parameter, value));
        }
    }
}
