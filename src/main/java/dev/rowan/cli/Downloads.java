package dev.rowan.cli;

import dev.rowan.transfer.Format;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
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

/** The commands that fetch from a running server. A file gets its name only once it is whole and synced. */
final class Downloads {
    private Downloads() {}

    @Command(name = "export", description = "Write a running server's table to standard output or a file.")
    static final class Export implements Runnable {
        private final Terminal terminal;

        @Parameters(paramLabel = "FILE", arity = "0..1", description = "Where to write (default: standard output).")
        private @Nullable Path file;

        @Option(names = "--table", paramLabel = "TABLE", required = true, description = "The table.")
        private String table = "";

        @Mixin
        private Remote remote = new Remote();

        @Option(
                names = "--format",
                paramLabel = "FORMAT",
                description = "csv, tsv, json, ndjson, tutorial or course (default: by the file's ending, else csv).")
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
            HttpResponse<InputStream> response = remote.send(terminal, Remote.tablePath(table, "/rows", query), null);
            if (file != null) {
                save(response, file, gzip || name.endsWith(".gz"));
                return;
            }
            try (InputStream body = response.body()) {
                copy(body, terminal.out(), gzip);
            } catch (IOException e) {
                throw new Failure("the export was cut off, so the output is incomplete; see the server's log");
            }
            if (terminal.out().checkError()) {
                throw new Failure("standard output was closed or is full, so the export is incomplete");
            }
        }

        private static Format byEnding(String name) {
            Matcher ending = Pattern.compile("\\.(\\w+)$").matcher(name.replaceFirst("\\.gz$", ""));
            return switch (ending.find() ? ending.group(1) : "csv") {
                case "csv", "txt" -> Format.CSV;
                case "tsv" -> Format.TSV;
                case "json" -> Format.JSON;
                case "ndjson", "jsonl" -> Format.NDJSON;
                default ->
                    throw new Usage("a file ending in ." + ending.group(1)
                            + " needs --format: csv, tsv, json, ndjson, tutorial or course");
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
                description = "Where to write. An older file is replaced only by a whole new one.")
        private Path file = Path.of("");

        @Mixin
        private Remote remote = new Remote();

        BackUp(Terminal terminal) {
            this.terminal = terminal;
        }

        @Override
        public void run() {
            save(remote.send(terminal, "/v1/backup", null), file, false);
            if (Progress.isWatched()) {
                terminal.out().println("Saved " + file);
            }
        }
    }

    private static void save(HttpResponse<InputStream> response, Path file, boolean gzip) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new Failure(file + " is not a regular file; name one");
        }
        long bytes = response.headers().firstValueAsLong("Content-Length").orElse(Progress.UNKNOWN);
        try (InputStream body = Progress.of(response.body(), "Saving", bytes)) {
            // A temporary file is readable by its owner only, as the data is.
            Path part = Files.createTempFile(file.toAbsolutePath().getParent(), ".rowan", ".part");
            try (FileOutputStream out = new FileOutputStream(part.toFile())) {
                copy(body, out, gzip);
                out.getFD().sync();
                Files.move(part, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(part);
            }
        } catch (IOException e) {
            throw new Failure("save " + file, e);
        }
    }

    private static void copy(InputStream from, OutputStream to, boolean gzip) throws IOException {
        OutputStream out = gzip ? new GZIPOutputStream(to, 1 << 16) : to;
        from.transferTo(out);
        if (out instanceof GZIPOutputStream zipped) {
            zipped.finish();
        }
    }
}
