package dev.rowan.feed;

import static java.util.Objects.requireNonNull;

import dev.rowan.page.Pages;
import dev.rowan.table.Catalog;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.tree.Cursor;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One table of a {@link Subscription}. Once found by its name it is followed by its id, so no namesake can slip in. */
final class Source {
    final String name;
    final long table;
    private Sieve sieve;

    private Source(String name, long table, Sieve sieve) {
        this.name = name;
        this.table = table;
        this.sieve = sieve;
    }

    /** Finds the table that has the name or, for a reader who has yet to get the reset that says so, that lost it. */
    static Source open(Sight sight, String name, Position after) {
        Pages pages = sight.pages();
        Table table = sight.tables().apply(name);
        if (table != null) {
            Source source = new Source(name, table.id(), sieve(sight, table.schema()));
            if (!table.schema().recordsChanges()) {
                throw source.off();
            }
            return source.since(source.requireKept(pages, after).named(), after);
        }
        FormerName former = FormerName.find(pages, name);
        if (former == null || !after.isBefore(former.until())) {
            throw Catalog.notFound(name);
        }
        Schema schema = requireNonNull(
                formerSchema(pages, former.table(), former.until().transaction()));
        Source source = new Source(name, former.table(), sieve(sight, schema));
        source.requireKept(pages, after);
        return source.since(former.since(), after);
    }

    /** The definition that the table had when the transaction began, or null if it still has that. */
    static @Nullable Schema formerSchema(Pages pages, long table, long transaction) {
        Cursor next = Keys.cursor(pages);
        return next.seek(Keys.SCHEMA.of(table, transaction)) && Keys.isUnder(next, Keys.SCHEMA.of(table))
                ? Keys.decode(next, Schema::decode)
                : null;
    }

    boolean isFiltered() {
        return sieve.filters;
    }

    /** Reads the condition again after the columns have changed, as a select would. */
    void rebind(Sight sight) {
        Table now = sight.tables().apply(name);
        if (now != null && now.id() == table) {
            sieve = sieve(sight, now.schema());
        }
    }

    /** Refuses unless every change after the position is there to be read. */
    Recording requireKept(Pages pages, Position after) {
        Recording recording = Recording.find(pages, table);
        if (recording != null && recording.state() == Recording.State.OFF) {
            throw off();
        }
        if (recording == null || after.isBefore(recording.floor())) {
            throw Position.gone("changes of '" + name + "' after it have been trimmed, or were not recorded");
        }
        return recording;
    }

    /** For the changes from a transaction on, up to the next reset. */
    Decoder decoder(Sight sight, long transaction) {
        Schema former = formerSchema(sight.pages(), table, transaction);
        if (former != null) {
            return new Decoder(former);
        }
        Table now = sight.tables().apply(name);
        if (now == null || now.id() != table) {
            throw Catalog.notFound(name);
        }
        return new Decoder(now.schema());
    }

    private Source since(long named, Position after) {
        if (after.transaction() < named) {
            throw Position.gone("it is from before this table was named '" + name + "'");
        }
        return this;
    }

    private Refusal off() {
        return new Refusal(
                Code.CHANGES_OFF,
                "table '" + name + "' does not record its changes; PATCH /v1/tables/" + name
                        + " with {\"changes\": {\"keepSeconds\": 86400}} starts that");
    }

    private static Sieve sieve(Sight sight, Schema schema) {
        return new Sieve(schema, sight.conditions().apply(schema));
    }

    /** Turns the changes that were stored under one definition into what the reader sees. */
    final class Decoder {
        private final Predicate<Row> admits;
        private final Row row;
        private final Row old;

        private Decoder(Schema schema) {
            this.admits = sieve.of(schema);
            this.row = new Row(schema);
            this.old = new Row(schema);
        }

        /** Null if the row is out of the reader's sight both before and after. */
        @Nullable
        Change decode(Track track) {
            RawChange raw = track.change();
            Row after = admitted(row, raw.key(), raw.after());
            Row before = admitted(old, raw.key(), raw.before());
            return after == null && before == null
                    ? null
                    : new Change(track.position(), track.entry().micros(), name, after, before);
        }

        private @Nullable Row admitted(Row into, byte[] key, byte @Nullable [] value) {
            return value != null && admits.test(into.decode(key, value)) ? into : null;
        }
    }
}
