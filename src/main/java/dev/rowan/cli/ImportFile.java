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
        description = "Send a CSV, TSV, JSON, NDJSON, Excel or classic file to a running server, all or nothing.")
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

    @Option(
            names = "--on",
            paramLabel = "INDEX",
            description = "The unique index that --on-conflict looks at (default: the key).")
    private @Nullable String on;

    @Option(
            names = "--increment",
            paramLabel = "COLUMN",
            description = "A column that a merge adds to. May be repeated.")
    private List<String> increment = new ArrayList<>();

    @Option(names = "--dry-run", description = "Report what would happen, and store nothing.")
    private boolean dryRun;

    @Option(
            names = "--format",
            paramLabel = "FORMAT",
            description = "csv, tsv, json, ndjson, xlsx, tutorial or course (default: by content).")
    private @Nullable String format;

    @Option(names = "--encoding", paramLabel = "NAME", description = "Such as windows-1251 (default: by content).")
    private @Nullable String encoding;

    @Option(names = "--delimiter", paramLabel = "CHARACTER", description = "Such as ; or tab (default: by content).")
    private @Nullable String delimiter;

    @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma (default: by content).")
    private @Nullable String decimal;

    @Option(names = "--date-order", paramLabel = "ORDER", description = "dmy, mdy or ymd (default: by content).")
    private @Nullable String dateOrder;

    @Option(names = "--raw", description = "Keep the apostrophe before text that looks like a formula.")
    private boolean raw;

    @Option(
            names = "--idempotency-key",
            paramLabel = "KEY",
            description = "Import the file once, however often it is sent under this key (default: a new one).")
    private @Nullable String idempotencyKey;

    @Option(names = "--sheet", paramLabel = "NAME", description = "Of a workbook (default: its only sheet with cells).")
    private @Nullable String sheet;

    @Option(
            names = "--path",
            paramLabel = "MEMBER",
            description = "Where a JSON document keeps its rows. Once for each level.")
    private List<String> path = new ArrayList<>();

    @Option(
            names = "--header",
            paramLabel = "LINE",
            description = "The line that names the columns, from 1, or none (default: by content).")
    private @Nullable String header;

    @Option(
            names = "--skip-first",
            paramLabel = "ROWS",
            description = "Leave out rows below the header, such as units.")
    private @Nullable String skipFirst;

    @Option(names = "--skip-last", paramLabel = "ROWS", description = "Leave out a footer or a row of totals.")
    private @Nullable String skipLast;

    @Option(names = "--comment", paramLabel = "START", description = "Skip the lines that start so, such as '#'.")
    private @Nullable String comment;

    @Option(
            names = "--quote",
            paramLabel = "KIND",
            description = "double (default), single, or none if quotes are ordinary characters.")
    private @Nullable String quote;

    @Option(names = "--escape", paramLabel = "KIND", description = "backslash, if \\t, \\n, \\\\ and \\\" are escapes.")
    private @Nullable String escape;

    @Option(
            names = "--null",
            paramLabel = "TEXT",
            description = "A cell that stands for null, such as NA. May be repeated.")
    private List<String> nulls = new ArrayList<>();

    @Option(
            names = "--type",
            paramLabel = "COLUMN=TYPE",
            description = "A new table's type for a column. May be repeated.")
    private List<String> types = new ArrayList<>();

    ImportFile(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        key.forEach(column -> pass("key", column));
        pass("onConflict", onConflict);
        pass("on", on);
        increment.forEach(column -> pass("increment", column));
        pass("dryRun", Boolean.toString(dryRun));
        pass("format", format);
        pass("encoding", encoding);
        pass("delimiter", delimiter);
        pass("decimal", decimal);
        pass("dateOrder", dateOrder);
        pass("raw", Boolean.toString(raw));
        pass("sheet", sheet);
        path.forEach(member -> pass("path", member));
        pass("header", header);
        pass("skipFirst", skipFirst);
        pass("skipLast", skipLast);
        pass("comment", comment);
        pass("quote", quote);
        pass("escape", escape);
        nulls.forEach(marker -> pass("null", marker));
        types.forEach(this::passType);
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

    /** A column's name may hold an equals sign, and a type's never does. */
    private void passType(String assignment) {
        int equals = assignment.lastIndexOf('=');
        if (equals < 1) {
            throw new Usage("--type takes COLUMN=TYPE, as in --type zip=text, not " + Logs.printable(assignment));
        }
        pass("type." + assignment.substring(0, equals), assignment.substring(equals + 1));
    }

    private void pass(String parameter, @Nullable String value) {
        if (value != null) {
            query.add(Map.entry(parameter, value));
        }
    }
}
