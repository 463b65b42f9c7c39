package dev.rowan.cli;

import dev.rowan.page.Backup;
import dev.rowan.transfer.Format;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The commands that fetch from a running server. */
final class Downloads {
    private Downloads() {}

    @Command(name = "export", description = "Write a running server's table to standard output or a file.")
    static final class Export implements Runnable {
        private final Terminal terminal;

        @Parameters(paramLabel = "FILE", arity = "0..1", description = "Where to write (default: -, standard output).")
        private @Nullable Path file;

        @Option(names = "--table", paramLabel = "TABLE", required = true, description = "The table.")
        private String table = "";

        @Mixin
        private Remote remote = new Remote();

        @Option(
                names = "--format",
                paramLabel = "FORMAT",
                description =
                        "csv, tsv, json, ndjson, xlsx, tutorial or course (default: by the file's ending, else csv).")
        private @Nullable Format format;

        @Option(names = "--gzip", description = "Compress it (default for a file ending in .gz).")
        private boolean gzip;

        @Option(names = "--raw", description = "Put no apostrophe before CSV text that looks like a formula.")
        private boolean raw;

        Export(Terminal terminal) {
            this.terminal = terminal;
        }

        @Override
        public void run() {
            String name = String.valueOf(file).toLowerCase(Locale.ROOT);
            Format chosen = format != null ? format : byEnding(name);
            List<Map.Entry<String, String>> query = new ArrayList<>(List.of(Map.entry("format", label(chosen))));
            if (raw) {
                query.add(Map.entry("raw", "true"));
            }
            Destination destination = new Destination(terminal, file);
            // Nothing in a CSV file says who wrote it, so the server shows first that it is Rowan.
            remote.getJson(terminal, Remote.tablePath(table, "", List.of()), "columns");
            Answer rows = remote.get(terminal, Remote.tablePath(table, "/rows", query))
                    .requireType(chosen.contentType());
            destination.write(rows, gzip || name.endsWith(".gz") ? Downloads::zip : InputStream::transferTo);
        }

        private static Format byEnding(String name) {
            Matcher ending = Pattern.compile("\\.(\\w+)$").matcher(name.replaceFirst("\\.gz$", ""));
            return switch (ending.find() ? ending.group(1) : "csv") {
                case "csv", "txt" -> Format.CSV;
                case "tsv" -> Format.TSV;
                case "xlsx" -> Format.XLSX;
                case "json" -> Format.JSON;
                case "ndjson", "jsonl" -> Format.NDJSON;
                default ->
                    throw new Usage("a file ending in ." + ending.group(1)
                            + " needs --format: csv, tsv, json, ndjson, xlsx, tutorial or course");
            };
        }

        private static String label(Format format) {
            return format.name().toLowerCase(Locale.ROOT);
        }
    }

    @Command(
            name = "backup",
            description = "Save one consistent copy of a running server's database, while writes go on.")
    static final class BackUp implements Runnable {
        private final Terminal terminal;

        @Parameters(
                paramLabel = "FILE",
                description =
                        "Where to write, or - for standard output. An older file is replaced only by a whole new one.")
        private Path file = Path.of("");

        @Mixin
        private Remote remote = new Remote();

        BackUp(Terminal terminal) {
            this.terminal = terminal;
        }

        @Override
        public void run() {
            Destination destination = new Destination(terminal, file);
            destination.write(remote.get(terminal, "/v1/backup").requireType("application/octet-stream"), Backup::copy);
            if (destination.isFile() && Progress.isWatched()) {
                terminal.out().println("Saved " + file);
            }
        }
    }

    private static void zip(InputStream from, OutputStream to) throws IOException {
        GZIPOutputStream zipped = new GZIPOutputStream(to, 1 << 16);
        from.transferTo(zipped);
        zipped.finish();
    }
}
