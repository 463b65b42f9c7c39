package dev.rowan.feed;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import dev.rowan.table.Catalog;
import dev.rowan.table.Refusal;
import dev.rowan.tree.Cursor;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The kinds of record that feeds keep in the system tree. A key is an {@code f}, the kind's letter and some numbers. */
enum Keys {
    /** A job: its {@link Draft}. */
    DRAFT('j'),
    /** A table id and a draft, whose pieces nothing needs any more. */
    LITTER('l'),
    /** A table's name: {@link FormerName}. */
    FORMER_NAME('n'),
    /** A table id, a draft, and the last and the first ordinal: changes that did not fit their {@link Entry}. */
    PIECE('p'),
    /** A table id: its {@link Recording}. */
    RECORDING('r'),
    /** A table id and a transaction: the definition that the table had until then. */
    SCHEMA('s'),
    /** The {@link Clock}. */
    CLOCK('t'),
    /** A table id and a transaction: an {@link Entry}. */
    ENTRY('w');

    static final byte[] ALL = {'f'};

    private static final int HEAD_BYTES = 2;

    private final char letter;

    Keys(char letter) {
        this.letter = letter;
    }

    byte[] of(long... numbers) {
        ByteWriter key = new ByteWriter(HEAD_BYTES + Long.BYTES * numbers.length)
                .put(ALL)
                .put(letter);
        for (long number : numbers) {
            key.putLong(number);
        }
        return key.array();
    }

    byte[] named(String name) {
        return new ByteWriter().put(of()).append(name).toArray();
    }

    /** One of the numbers in the key that the cursor is at. */
    static long number(Cursor cursor, int index) {
        return BigEndian.getLong(cursor.keyBuffer(), HEAD_BYTES + Long.BYTES * index);
    }

    static Cursor cursor(Pages pages) {
        return new Cursor(pages, Catalog.SYSTEM);
    }

    static boolean isUnder(Cursor cursor, byte[] prefix) {
        return cursor.keyLength() >= prefix.length
                && Arrays.equals(cursor.keyBuffer(), 0, prefix.length, prefix, 0, prefix.length);
    }

    /** Moves to the first key with the prefix, if there is one. */
    static boolean first(Cursor cursor, byte[] prefix) {
        return cursor.seek(prefix) && isUnder(cursor, prefix);
    }

    static boolean next(Cursor cursor, byte[] prefix) {
        return cursor.next() && isUnder(cursor, prefix);
    }

    static <T> @Nullable T find(Pages pages, byte[] key, Function<ByteReader, T> decoder) {
        Cursor cursor = cursor(pages);
        return cursor.find(key) ? decode(cursor, decoder) : null;
    }

    static <T> T decode(Cursor cursor, Function<ByteReader, T> decoder) {
        try {
            return decoder.apply(new ByteReader(cursor.copyValue()));
        } catch (MalformedBytesException | Refusal e) {
            throw new CorruptException(cursor.page(), "a record of changes is not valid: " + e.getMessage());
        }
    }
}
