package dev.rowan.table;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.page.Header;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/**
 * How a write treats the row that it meets.
 *
 * @param index the unique index in which an insert looks for that row, or null for the key
 * @param summed the columns in which a merge adds the sent value to the stored one
 */
@API(status = API.Status.INTERNAL)
public record Upsert(OnConflict onConflict, @Nullable String index, List<Integer> summed) {
    private static final OnConflict[] CONFLICTS = OnConflict.values();
    private static final List<Upsert> PLAIN = Stream.of(CONFLICTS)
            .map(onConflict -> new Upsert(onConflict, null, List.of()))
            .toList();

    /** Stands where the first format has an {@link OnConflict}, which then follows with the rest. */
    private static final int EXTENDED = 0x80;

    public static Upsert of(OnConflict onConflict) {
        return PLAIN.get(onConflict.ordinal());
    }

    /** A merge by key, as a PATCH is. */
    public static Upsert summing(List<Integer> columns) {
        return new Upsert(OnConflict.MERGE, null, List.copyOf(columns));
    }

    /** From an insert's parameters {@code onConflict}, {@code on} and {@code increment}. */
    public static Upsert of(Schema schema, OnConflict onConflict, @Nullable String index, List<String> summed) {
        if (index == null && summed.isEmpty()) {
            return of(onConflict);
        }
        if (index != null) {
            requireUnique(schema, index);
        }
        if (!summed.isEmpty() && onConflict != OnConflict.MERGE) {
            throw new Refusal(Code.BAD_PARAMETER, "'increment' adds to the stored row, so it needs onConflict=merge");
        }
        List<Integer> columns = new ArrayList<>();
        for (String name : new LinkedHashSet<>(summed)) {
            try {
                columns.add(Increments.column(schema, name));
                if (index != null
                        && schema.indexes()
                                .get(schema.indexNumber(index))
                                .columns()
                                .contains(name)) {
                    throw schema.column(schema.position(name)).refuse("finds the row, so it cannot be added to");
                }
            } catch (Refusal refusal) {
                throw refusal.about("increment");
            }
        }
        return new Upsert(onConflict, index, List.copyOf(columns));
    }

    /** As {@link #encode(Row)}, for a row that may be new. Its key is to be taken afterwards. */
    public byte[] encodeNew(Row row) {
        row.schema().presets.fill(row, onConflict == OnConflict.REPLACE || onConflict == OnConflict.MERGE);
        return encode(row);
    }

    /** As {@link OnConflict#encode}. An amount need not be a value that its column allows, as long as the sum is. */
    public byte[] encode(Row row) {
        for (int nth = 0; nth < summed.size(); nth++) {
            row.checkLater(summed.get(nth));
        }
        return onConflict.encode(row);
    }

    /** The least format that can say it. */
    public int formatVersion() {
        return index == null && summed.isEmpty() ? Header.FIRST_FORMAT_VERSION : 2;
    }

    public ByteWriter encode(ByteWriter out) {
        if (formatVersion() == Header.FIRST_FORMAT_VERSION) {
            return out.put(onConflict.ordinal());
        }
        out.put(EXTENDED).put(onConflict.ordinal()).putText(requireNonNullElse(index, ""));
        return out.putList(summed, (column, list) -> list.putVarint(column));
    }

    public static Upsert decode(ByteReader in) {
        int first = in.get();
        if (first < CONFLICTS.length) {
            return PLAIN.get(first);
        }
        if (first != EXTENDED) {
            throw new MalformedBytesException("unknown tag " + first);
        }
        OnConflict onConflict = in.getChoice(CONFLICTS);
        String index = in.getText();
        return new Upsert(onConflict, index.isEmpty() ? null : index, in.getList(ByteReader::getCount));
    }

    /** The index's number. It is asked again as the write is applied, since the index may have gone meanwhile. */
    static int requireUnique(Schema schema, String index) {
        for (int number = 0; number < schema.indexes().size(); number++) {
            if (schema.indexes().get(number).name().equals(index)
                    && schema.indexes().get(number).unique()) {
                return number;
            }
        }
        List<String> unique =
                schema.indexes().stream().filter(Index::unique).map(Index::name).toList();
        throw new Refusal(
                Code.BAD_PARAMETER,
                "'on' must name a unique index of " + schema.name() + ", not " + Refusal.quote(index) + "; it has "
                        + (unique.isEmpty() ? "none" : String.join(", ", unique)));
    }
}
