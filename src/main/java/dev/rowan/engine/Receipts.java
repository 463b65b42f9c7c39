package dev.rowan.engine;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Tables;
import dev.rowan.tree.Cursor;
import dev.rowan.tree.TreeWriter;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The outcomes of ticketed requests, in the system tree: by key, and again by time so that they can expire. */
final class Receipts {

    private static final byte BY_TIME = 'e';
    private static final byte BY_KEY = 'r';

    /** More than one, so that expired receipts leave faster than new ones come. */
    private static final int EXPIRED_PER_STORE = 16;

    private Receipts() {}

    /** The first request's outcome, a refusal if this is another request, or null if the key is new or expired. */
    static @Nullable Outcome find(Pages pages, Ticket ticket) {
        Cursor cursor = new Cursor(pages, Catalog.SYSTEM);
        if (!cursor.find(byKey(ticket.key()))) {
            return null;
        }
        ByteReader receipt = new ByteReader(cursor.copyValue());
        if (isExpired(receipt.getLong(), ticket)) {
            return null;
        }
        if (!Arrays.equals(receipt.getSized(), ticket.request())) {
            return new Outcome.Refused(new Refusal(
                    Code.IDEMPOTENCY_MISMATCH,
                    "this Idempotency-Key was used for a different request in the last 24 hours; use a new key"));
        }
        return Outcome.decode(receipt);
    }

    static void store(Transaction transaction, Ticket ticket, Outcome outcome) {
        TreeWriter tree = Tables.untracked(transaction, Catalog.SYSTEM);
        byte[] expired = tree.get(byKey(ticket.key()));
        if (expired != null) {
            tree.delete(byTime(BigEndian.getLong(expired, 0), ticket.key()));
        }
        ByteWriter receipt = new ByteWriter().putLong(ticket.millis()).putSized(ticket.request());
        outcome.encode(receipt);
        tree.put(byKey(ticket.key()), receipt.toArray());
        tree.put(byTime(ticket.millis(), ticket.key()), new byte[0]);
        expire(transaction, tree, ticket);
    }

    private static void expire(Transaction transaction, TreeWriter tree, Ticket now) {
        Cursor oldest = new Cursor(transaction, Catalog.SYSTEM);
        for (int i = 0; i < EXPIRED_PER_STORE && oldest.seek(new byte[] {BY_TIME}); i++) {
            byte[] entry = oldest.copyKey();
            if (entry[0] != BY_TIME || !isExpired(BigEndian.getLong(entry, 1), now)) {
                return;
            }
            tree.delete(entry);
            tree.delete(byKey(Arrays.copyOfRange(entry, 1 + Long.BYTES, entry.length)));
        }
    }

    private static boolean isExpired(long storedMillis, Ticket now) {
        return now.millis() - storedMillis > Ticket.KEEP_MILLIS;
    }

    private static byte[] byKey(byte[] key) {
        return new ByteWriter().put(BY_KEY).put(key).toArray();
    }

    private static byte[] byTime(long millis, byte[] key) {
        return new ByteWriter().put(BY_TIME).putLong(millis).put(key).toArray();
    }
}
