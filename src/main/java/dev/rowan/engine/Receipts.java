package dev.rowan.engine;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Header;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Refusal;
import dev.rowan.table.Schema;
import dev.rowan.table.TableWriter;
import dev.rowan.tree.Overflow;
import dev.rowan.tree.TreeWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The outcomes of ticketed requests, in the system tree: by key, and again by time so that they can expire. A receipt
 * refers to its schemas, and its row is filed under the row's table, so that dropping the table takes it along.
 */
final class Receipts {
    /** More than one, so that expired receipts leave faster than new ones come. */
    private static final int EXPIRED_PER_STORE = 16;

    private static final int ROWS_PER_DROP = 256;

    /** Stands where a receipt of the first format, which holds its schemas and its row, has its outcome's tag. */
    private static final int SHARING = 0xFF;

    private static final long NO_TABLE = 0;
    private static final byte[] NOTHING = {};

    /** A stored receipt, read up to its outcome. */
    private record Receipt(
            long millis, byte[] request, List<Long> schemas, long tableId, boolean sharing, ByteReader outcome) {
        static Receipt decode(byte[] bytes) {
            ByteReader in = new ByteReader(bytes);
            long millis = in.getLong();
            byte[] request = in.getSized();
            if ((bytes[in.position()] & 0xFF) != SHARING) {
                return new Receipt(millis, request, List.of(), NO_TABLE, false, in);
            }
            in.get();
            return new Receipt(millis, request, in.getList(ByteReader::getLong), in.getVarint(), true, in);
        }
    }

    private Receipts() {}

    /** The first request's outcome, a refusal if this is another request, or null if the key is free for it. */
    static @Nullable Outcome find(Pages pages, int formatVersion, Ticket ticket) {
        byte[] stored = SystemTree.get(pages, byKey(ticket.key()));
        Receipt receipt = stored == null ? null : Receipt.decode(stored);
        if (receipt == null || isExpired(receipt.millis, ticket.millis())) {
            return null;
        }
        if (Arrays.equals(receipt.request, ticket.request())) {
            return outcome(pages, receipt, ticket);
        }
        if (formatVersion > Header.FIRST_FORMAT_VERSION && receipt.outcome.get() == Outcome.Tag.REFUSED.ordinal()) {
            return null;
        }
        return new Outcome.Refused(new Refusal(
                Code.IDEMPOTENCY_MISMATCH,
                "this Idempotency-Key was used for a different request in the last 24 hours; use a new key"));
    }

    static void store(Workspace workspace, Ticket ticket, Outcome outcome) {
        Transaction transaction = workspace.transaction();
        remove(transaction, ticket.key());
        ByteWriter receipt = new ByteWriter().putLong(ticket.millis()).putSized(ticket.request());
        if (transaction.formatVersion() == Header.FIRST_FORMAT_VERSION) {
            outcome.encode(receipt);
        } else {
            encodeSharing(workspace, ticket, outcome, receipt);
        }
        if (receipt.size() > Overflow.MAX_VALUE_BYTES) {
            throw new Refusal(
                    Code.TOO_LARGE,
                    "the reply is too large to keep for an Idempotency-Key, so nothing was applied; send the request"
                            + " in parts");
        }
        TreeWriter tree = SystemTree.writer(transaction);
        tree.put(byKey(ticket.key()), receipt.toArray());
        tree.put(byTime(ticket.millis(), ticket.key()), NOTHING);
        expire(transaction, ticket.millis(), EXPIRED_PER_STORE);
    }

    /** Frees the key, if it has a receipt. */
    static void remove(Transaction transaction, byte[] key) {
        TreeWriter tree = SystemTree.writer(transaction);
        byte[] stored;
        try {
            stored = tree.get(byKey(key));
        } catch (CorruptException e) {
            // One of the first format may be too long to read, but not to delete.
            tree.delete(byKey(key));
            return;
        }
        if (stored != null) {
            Receipt receipt = Receipt.decode(stored);
            tree.delete(byKey(key));
            tree.delete(byTime(receipt.millis, key));
            receipt.schemas.forEach(digest -> SharedSchemas.release(transaction, digest));
            if (receipt.tableId != NO_TABLE) {
                tree.delete(rowsOf(receipt.tableId).put(key).toArray());
            }
        }
    }

    /** Deletes a dropped table's rows: a few now, and any others as they would expire. */
    static void forgetRows(Transaction transaction, long tableId) {
        if (!SystemTree.deleteAll(transaction, rowsOf(tableId).toArray(), ROWS_PER_DROP)) {
            SystemTree.writer(transaction)
                    .put(SystemTree.Kind.DROPPED_TABLE.key().putLong(tableId).toArray(), NOTHING);
        }
    }

    static boolean hasExpired(Pages pages, long nowMillis) {
        return oldestExpired(pages, nowMillis) != null || droppedTable(pages) != null;
    }

    /** Deletes up to so many expired receipts, and as many rows of dropped tables. */
    static void expire(Transaction transaction, long nowMillis, int most) {
        TreeWriter tree = SystemTree.writer(transaction);
        byte[] entry;
        for (int i = 0; i < most && (entry = oldestExpired(transaction, nowMillis)) != null; i++) {
            remove(transaction, Arrays.copyOfRange(entry, 1 + Long.BYTES, entry.length));
            tree.delete(entry);
        }
        byte[] dropped = droppedTable(transaction);
        if (dropped != null
                && SystemTree.deleteAll(
                        transaction, rowsOf(BigEndian.getLong(dropped, 1)).toArray(), most)) {
            tree.delete(dropped);
        }
    }

    private static void encodeSharing(Workspace workspace, Ticket ticket, Outcome outcome, ByteWriter receipt) {
        Transaction transaction = workspace.transaction();
        long tableId = NO_TABLE;
        Outcome bare = outcome;
        if (outcome instanceof Outcome.OneRow one) {
            TableWriter.Written row = one.row();
            tableId = workspace.tables().require(one.schema().name()).id();
            SystemTree.writer(transaction).put(rowsOf(tableId).put(ticket.key()).toArray(), row.value());
            bare = new Outcome.OneRow(one.schema(), new TableWriter.Written(row.effect(), row.key(), NOTHING));
        } else if (outcome instanceof Outcome.Returned many) {
            tableId = workspace.tables().require(many.schema().name()).id();
            SystemTree.writer(transaction).put(rowsOf(tableId).put(ticket.key()).toArray(), many.rows());
            bare = new Outcome.Returned(many.schema(), many.deleted(), many.count(), NOTHING);
        }
        List<Long> schemas = new ArrayList<>();
        ByteWriter rest = new ByteWriter();
        bare.encode(rest, (schema, out) -> schemas.add(SharedSchemas.acquire(transaction, schema)));
        receipt.put(SHARING).putList(schemas, (digest, out) -> out.putLong(digest));
        receipt.putVarint(tableId).put(rest.array(), 0, rest.size());
    }

    private static Outcome outcome(Pages pages, Receipt receipt, Ticket ticket) {
        if (!receipt.sharing) {
            return Outcome.decode(receipt.outcome);
        }
        Iterator<Long> schemas = receipt.schemas.iterator();
        Outcome outcome = Outcome.decode(receipt.outcome, in -> SharedSchemas.find(pages, schemas.next()));
        byte[] value = receipt.tableId == NO_TABLE
                ? null
                : SystemTree.get(
                        pages, rowsOf(receipt.tableId).put(ticket.key()).toArray());
        if (outcome instanceof Outcome.Returned many && value != null) {
            return new Outcome.Returned(many.schema(), many.deleted(), many.count(), value);
        }
        if (!(outcome instanceof Outcome.OneRow one)) {
            return outcome;
        }
        return value == null
                ? new Outcome.OneRow(keyAlone(one.schema()), one.row())
                : new Outcome.OneRow(
                        one.schema(),
                        new TableWriter.Written(one.row().effect(), one.row().key(), value));
    }

    private static Schema keyAlone(Schema schema) {
        List<Column> columns =
                Arrays.stream(schema.keyColumns()).mapToObj(schema::column).toList();
        return new Schema(schema.name(), columns, schema.key(), schema.caps(), List.of());
    }

    private static byte @Nullable [] oldestExpired(Pages pages, long nowMillis) {
        byte[] entry =
                SystemTree.first(pages, SystemTree.Kind.RECEIPT_BY_TIME.key().toArray());
        return entry != null && isExpired(BigEndian.getLong(entry, 1), nowMillis) ? entry : null;
    }

    private static byte @Nullable [] droppedTable(Pages pages) {
        return SystemTree.first(pages, SystemTree.Kind.DROPPED_TABLE.key().toArray());
    }

    private static boolean isExpired(long storedMillis, long nowMillis) {
        return nowMillis - storedMillis > Ticket.KEEP_MILLIS;
    }

    private static byte[] byKey(byte[] key) {
        return SystemTree.Kind.RECEIPT.key().put(key).toArray();
    }

    private static byte[] byTime(long millis, byte[] key) {
        return SystemTree.Kind.RECEIPT_BY_TIME.key().putLong(millis).put(key).toArray();
    }

    private static ByteWriter rowsOf(long tableId) {
        return SystemTree.Kind.RECEIPT_ROW.key().putVarint(tableId);
    }
}
