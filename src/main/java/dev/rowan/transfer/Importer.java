package dev.rowan.transfer;

import static java.util.Objects.requireNonNull;

import dev.rowan.disk.Scratch;
import dev.rowan.engine.Import;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.table.Upsert;
import dev.rowan.transfer.infer.ColumnNames;
import dev.rowan.transfer.infer.Conventions;
import dev.rowan.transfer.infer.NewTable;
import dev.rowan.transfer.infer.Survey;
import dev.rowan.transfer.infer.Survey.Interest;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.ImportContext;
import dev.rowan.transfer.records.Notes;
import dev.rowan.tree.Tree;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns an uploaded file into one command, off the engine thread: unzips it, works out its format and, for a new
 * table, its types, then checks, encodes and sorts every row. Close it once the command has been answered.
 */
public final class Importer implements AutoCloseable {
    public static final long MAX_BYTES = 4L << 30;

    private static final int BLOCK_BYTES = 1 << 16;

    private final Scratch scratch;
    private final int sortBytes;
    private final ImportOptions options;
    private final Notes notes = new Notes();
    private final Spool unzipped;
    private @Nullable ImportRows rows;
    private @Nullable Conventions conventions;
    private long generatedKeys;

    public Importer(Scratch scratch, int sortBytes, ImportOptions options) {
        this.scratch = scratch;
        this.sortBytes = sortBytes;
        this.options = options;
        this.unzipped = new Spool(scratch, BLOCK_BYTES);
    }

    /** The table is null if there is none of that name yet. */
    public Import prepare(Spool upload, String name, @Nullable Table table, int pageBytes) {
        ImportContext context = new ImportContext(options, table == null ? null : table.schema(), notes);
        Schema schema;
        try (Source source = new Source(unzip(upload), scratch, context)) {
            Schema given = table != null ? table.schema() : source.isClassic() ? Schema.classic(name) : null;
            schema = given == null ? infer(source, name, pageBytes, context) : fill(source, given, context);
        }
        ImportRows all = requireNonNull(rows);
        long tableId = table == null ? Import.NEW_TABLE : table.id();
        return new Import(
                schema, tableId, options.upsert(schema), all::open, all.bytes(), notes.list(), options.dryRun());
    }

    public static Refusal tooLarge() {
        return new Refusal(
                Code.TOO_LARGE, "the file is over the limit of 4 GiB for an import, after unzipping; send it in parts");
    }

    @Override
    public void close() {
        try (unzipped) {
            if (rows != null) {
                rows.close();
            }
        }
    }

    private Spool unzip(Spool upload) {
        if (!Arrays.equals(upload.read(0, 2), new byte[] {0x1F, (byte) 0x8B})) {
            return upload;
        }
        try (InputStream in = new GZIPInputStream(upload.open(), BLOCK_BYTES)) {
            byte[] block = new byte[BLOCK_BYTES];
            for (int count; (count = in.readNBytes(block, 0, block.length)) > 0; ) {
                if (unzipped.size() + count > MAX_BYTES) {
                    throw tooLarge();
                }
                unzipped.append(block, 0, count);
            }
        } catch (IOException e) {
            throw new Refusal(
                    Code.INVALID_FILE,
                    "the gzip data is damaged or cut short; with curl, send it with --data-binary, not -d");
        }
        return unzipped;
    }

    /** Encodes the rows for a table that has its definition. */
    private Schema fill(Source source, Schema schema, ImportContext context) {
        List<String> key = schema.key().stream().map(ColumnNames::fold).toList();
        if (!options.key().isEmpty()
                && !options.key().stream().map(ColumnNames::fold).toList().equals(key)) {
            throw new Refusal(
                    Code.BAD_PARAMETER,
                    "key= cannot change the key of " + schema.name() + ", which is " + schema.key());
        }
        ColumnNames columns = new ColumnNames(schema);
        options.types().forEach((name, type) -> {
            Column column = schema.column(
                    columns.find(name) != Schema.NO_COLUMN
                            ? columns.find(name)
                            : schema.position(name, Code.BAD_PARAMETER));
            if (column.type() != type) {
                throw column.refuse("is " + column.type().label() + " in " + schema.name()
                                + ", which an import cannot change")
                        .as(Code.BAD_PARAMETER);
            }
        });
        long keyless = encode(source, schema, null, context).keyless() + generatedKeys;
        if (keyless > 0 && options.matching().index() == null) {
            notes.add(
                    "the file has " + Notes.count(keyless, "row") + " without "
                            + Refusal.quote(schema.key().get(0))
                            + "; such rows are added under new keys each time it is imported, even if the table has them already");
        }
        return schema;
    }

    /** Defines the table from the whole file, and encodes the rows for it. */
    private Schema infer(Source source, String name, int pageBytes, ImportContext context) {
        Schema.requireName("a table", name);
        conventions = survey(
                source,
                column -> ColumnNames.isAmong(column, options.types().keySet()) ? Interest.CONVENTIONS : Interest.TYPE,
                context);
        NewTable table = new NewTable(name, conventions, context);
        if (options.key().isEmpty()) {
            for (Schema candidate : table.withOwnKey(Tree.maxKeyBytes(pageBytes))) {
                if (encode(source, candidate, table.columnNames(), context).hasUniqueKeys()) {
                    notes.add("the key is " + Refusal.quote(candidate.key().get(0)) + ", whose values are unique");
                    return candidate;
                }
                notes.add(Refusal.quote(candidate.key().get(0)) + " has repeated values, so it is not the key");
            }
        }
        Schema schema = options.key().isEmpty() ? table.withAddedKey() : table.keyedBy(options.key());
        if (options.key().isEmpty()) {
            notes.add(
                    "added " + Refusal.quote(schema.key().get(0)) + " as the key; key=COLUMN names one of the file's");
        }
        long keyless = encode(source, schema, table.columnNames(), context).keyless();
        if (keyless > 0 && !options.key().isEmpty()) {
            notes.add("assigned " + Refusal.quote(schema.key().get(0)) + " to " + Notes.count(keyless, "row")
                    + " without one");
        }
        return schema;
    }

    /** The names, if given, replace the file's own. */
    private ImportRows encode(Source source, Schema schema, @Nullable List<String> givenNames, ImportContext context) {
        return source.read(records -> {
            if (rows != null) {
                rows.close();
            }
            Upsert upsert = options.upsert(schema);
            ImportRows encoded = new ImportRows(scratch, sortBytes, upsert.index() != null);
            rows = encoded;
            generatedKeys = 0;
            RowReader reader =
                    new RowReader(schema, records, givenNames, () -> conventions(source, schema, context), context);
            for (Fields fields; (fields = records.next()) != null; ) {
                try {
                    Row row = reader.read(fields);
                    byte[] value = upsert.encodeNew(row);
                    generatedKeys += row.awaitsGeneratedKey() ? 1 : 0;
                    encoded.add(new EncodedRow(row.keyOrNull(), value, fields.line));
                } catch (Refusal refusal) {
                    if (refusal.line() != Refusal.NOWHERE || fields.line == 0) {
                        throw refusal;
                    }
                    throw records.explain(refusal.atLine(fields.line), fields);
                }
            }
            encoded.finish();
            return encoded;
        });
    }

    private Conventions conventions(Source source, Schema schema, ImportContext context) {
        if (conventions == null) {
            ColumnNames columns = new ColumnNames(schema);
            Predicate<String> text = name -> columns.find(name) != Schema.NO_COLUMN
                    && schema.column(columns.find(name)).type().isBytes();
            conventions = survey(source, name -> text.test(name) ? Interest.NONE : Interest.CONVENTIONS, context);
        }
        return conventions;
    }

    private static Conventions survey(Source source, Function<String, Interest> interest, ImportContext context) {
        return new Conventions(source.read(records -> new Survey(records, interest)), context);
    }
}
