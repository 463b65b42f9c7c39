package dev.rowan.bench;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.lmdbjava.Cursor;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.PutFlags;
import org.lmdbjava.Txn;

/** LMDB with its defaults, which sync every commit. Its cache is the operating system's, and has no limit. */
final class EmbeddedLmdb implements Embedded {
    private final Env<ByteBuffer> environment;
    private final Dbi<ByteBuffer> table;
    private final ByteBuffer key = ByteBuffer.allocateDirect(Long.BYTES);
    private final ByteBuffer value = ByteBuffer.allocateDirect(128);

    EmbeddedLmdb(Path folder) {
        environment = Env.create().setMapSize(4L << 30).setMaxDbs(1).open(folder.toFile());
        table = environment.openDbi("t", DbiFlags.MDB_CREATE);
    }

    @Override
    public void commit(int[] ids) {
        try (Txn<ByteBuffer> transaction = environment.txnWrite()) {
            for (int id : ids) {
                table.put(
                        transaction,
                        key.putLong(0, id),
                        value.clear().put(Embedded.value(id)).flip(),
                        PutFlags.MDB_NOOVERWRITE);
            }
            transaction.commit();
        }
    }

    @Override
    public long get(int[] ids) {
        long sum = 0;
        try (Txn<ByteBuffer> transaction = environment.txnRead()) {
            for (int id : ids) {
                sum += id + table.get(transaction, key.putLong(0, id)).remaining() - 1;
            }
        }
        return sum;
    }

    @Override
    public long scan() {
        long sum = 0;
        try (Txn<ByteBuffer> transaction = environment.txnRead();
                Cursor<ByteBuffer> rows = table.openCursor(transaction)) {
            for (boolean more = rows.first(); more; more = rows.next()) {
                sum += rows.key().getLong(0) + rows.val().remaining() - 1;
            }
        }
        return sum;
    }

    @Override
    public void close() {
        environment.close();
    }
}
