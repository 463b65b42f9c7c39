package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.http.Access;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.transfer.Definitions;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The file of definitions that a server applies at every start. */
final class SchemaOption {
    private static final int MAX_BYTES = 64 << 20;

    @Option(
            names = "--schema",
            paramLabel = "FILE",
            description = "Create or extend the tables that this JSON file defines, before becoming ready.")
    private @Nullable Path file;

    List<Schema> read(Access access) {
        if (file == null) {
            return List.of();
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] json = in.readNBytes(MAX_BYTES + 1);
            if (json.length > MAX_BYTES) {
                throw new Refusal(Code.TOO_LARGE, "the file is over the limit of 64 MiB");
            }
            if (new String(json, UTF_8).isBlank()) {
                throw new Refusal(Code.MALFORMED, "the file is empty; it takes {\"tables\": [...]}");
            }
            List<Schema> tables = Definitions.readTables(json);
            tables.forEach(access::requireHonoured);
            return tables;
        } catch (IOException e) {
            throw new Failure("read --schema " + file, e);
        } catch (Refusal refusal) {
            throw failure(refusal);
        }
    }

    Failure failure(Refusal refusal) {
        return new Failure("--schema " + file + ": " + Logs.printable(refusal.detail()) + " ("
                + refusal.code().label() + ")");
    }
}
