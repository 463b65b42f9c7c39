package dev.rowan.feed;

import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.page.Audit;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Invariant;
import dev.rowan.page.Pages;
import dev.rowan.table.Catalog;
import dev.rowan.table.Refusal;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import dev.rowan.tree.Cursor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Verifies {@link Invariant#CHANGES}, in a system tree whose pages are sound. */
public final class FeedCheck {
    private final Pages pages;
    private final Audit audit;
    private final long now;
    private final Map<Long, String> recorded = new HashMap<>();
    private final Catalog catalog = new Catalog();
    private long ownedPieces;

    private FeedCheck(Pages pages, Audit audit) {
        this.pages = pages;
        this.audit = audit;
        this.now = Clock.of(pages).transaction();
    }

    /** The problems found. */
    public static List<String> run(Pages pages) {
        Audit audit = new Audit(pages);
        try {
            new FeedCheck(pages, audit).checkAll();
        } catch (CorruptException e) {
            audit.unreadable(e);
        }
        return audit.problems();
    }

    private void checkAll() {
        for (Table table : Catalog.tables(pages)) {
            checkSetting(table);
        }
        forEach(Keys.RECORDING.of(), this::checkChanges);
        forEach(Keys.ENTRY.of(), this::checkEntry);
        forEach(Keys.LITTER.of(), litter -> own(Keys.number(litter, 0), Keys.number(litter, 1)));
        forEach(Keys.DRAFT.of(), cursor -> {
            Draft draft = Keys.decode(cursor, Draft::decode);
            draft.shares().forEach(share -> own(share.table(), draft.id()));
        });
        forEach(Keys.PIECE.of(), piece -> ownedPieces--);
        if (ownedPieces != 0) {
            report(Catalog.SYSTEM.root(), "not every piece of a feed has exactly one owner");
        }
    }

    private void checkSetting(Table table) {
        Long keepSeconds = table.schema().settings().keepSeconds();
        if (keepSeconds != null) {
            recorded.put(table.id(), table.name());
            Recording recording = Recording.find(pages, table.id());
            if (recording == null
                    || recording.state() != Recording.State.ON
                    || recording.keepSeconds() != keepSeconds) {
                report(Catalog.SYSTEM.root(), "the feed of " + table.name() + " is not as its setting says");
            }
        }
    }

    private void checkEntry(Cursor cursor) {
        long table = Keys.number(cursor, 0);
        if (Keys.number(cursor, 1) > now || Recording.find(pages, table) == null) {
            report(cursor.page(), "a change is from the future, or of no feed");
        }
        own(table, Keys.decode(cursor, Entry::decode).draft());
    }

    /** Reads all that a reader could. */
    private void checkChanges(Cursor cursor) {
        long table = Keys.number(cursor, 0);
        Recording recording = Keys.decode(cursor, Recording::decode);
        String name = recorded.get(table);
        if (name == null && recording.state() == Recording.State.ON) {
            report(cursor.page(), "a feed is of no table that records changes");
            return;
        }
        Track track = new Track(pages, table);
        try {
            Row row = null;
            for (boolean more = track.seekAfter(recording.floor()); more; more = track.next()) {
                if (track.entry().kind() != Entry.Kind.ROWS) {
                    row = null;
                } else {
                    row = row != null
                            ? row
                            : new Row(schema(table, name, track.position().transaction()));
                    checkRow(row, track.change().key(), track.change().before());
                    checkRow(row, track.change().key(), track.change().after());
                }
            }
        } catch (MalformedBytesException | Refusal e) {
            report(
                    cursor.page(),
                    "a change in transaction " + track.position().transaction() + " is invalid: " + e.getMessage());
        }
    }

    private Schema schema(long table, @Nullable String name, long transaction) {
        Schema former = Source.formerSchema(pages, table, transaction);
        if (former != null) {
            return former;
        }
        if (name == null) {
            throw new MalformedBytesException("its table's definition is missing");
        }
        return catalog.require(pages, name).schema();
    }

    private static void checkRow(Row row, byte[] key, byte @Nullable [] value) {
        if (value != null) {
            row.decode(key, value).checkValues();
        }
    }

    private void own(long table, long draft) {
        if (draft != Draft.NONE) {
            forEach(Keys.PIECE.of(table, draft), piece -> ownedPieces++);
        }
    }

    private void forEach(byte[] prefix, Consumer<Cursor> visitor) {
        Cursor cursor = Keys.cursor(pages);
        for (boolean more = Keys.first(cursor, prefix); more; more = Keys.next(cursor, prefix)) {
            visitor.accept(cursor);
        }
    }

    private void report(int page, String problem) {
        audit.report(Invariant.CHANGES, page, problem);
    }
}
