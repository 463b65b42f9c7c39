package dev.rowan.engine;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.Sha256;
import dev.rowan.page.CorruptException;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import dev.rowan.table.Schema;
import dev.rowan.tree.TreeWriter;

/** The schemas that receipts refer to, each kept once under its digest, with a count of its users beside it. */
final class SharedSchemas {
    private static final int USERS = 0;
    private static final int DEFINITION = 1;

    private SharedSchemas() {}

    /** Returns the digest to find it by. */
    static long acquire(Transaction transaction, Schema schema) {
        ByteWriter definition = new ByteWriter();
        schema.encode(definition);
        long digest = BigEndian.getLong(Sha256.of(definition.toArray()), 0);
        if (addUsers(transaction, digest, 1) == 1) {
            SystemTree.writer(transaction).put(key(digest, DEFINITION), definition.toArray());
        }
        return digest;
    }

    static void release(Transaction transaction, long digest) {
        if (addUsers(transaction, digest, -1) == 0) {
            SystemTree.writer(transaction).delete(key(digest, USERS));
            SystemTree.writer(transaction).delete(key(digest, DEFINITION));
        }
    }

    static Schema find(Pages pages, long digest) {
        byte[] definition = SystemTree.get(pages, key(digest, DEFINITION));
        if (definition == null) {
            throw new CorruptException(Catalog.SYSTEM.root(), "its tree lacks the schema of a receipt");
        }
        return Schema.decode(new ByteReader(definition));
    }

    private static long addUsers(Transaction transaction, long digest, int change) {
        TreeWriter tree = SystemTree.writer(transaction);
        byte[] stored = tree.get(key(digest, USERS));
        long users = (stored == null ? 0 : BigEndian.getLong(stored, 0)) + change;
        tree.put(key(digest, USERS), new ByteWriter().putLong(users).toArray());
        return users;
    }

    private static byte[] key(long digest, int part) {
        return SystemTree.Kind.SHARED_SCHEMA.key().putLong(digest).put(part).toArray();
    }
}
