package dev.rowan.engine;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Transaction;
import java.util.UUID;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** Where in which archive a database was restored from, which entitles it to continue that archive. */
@API(status = API.Status.INTERNAL)
public record Ancestry(UUID archive, long run, Commit commit) {
    private static final byte[] KEY = SystemTree.Kind.ANCESTRY.key().toArray();

    /** The record names its database, so it is void in a restored backup. */
    public static @Nullable Ancestry of(View view) {
        byte[] stored = SystemTree.get(view.stored(), KEY);
        if (stored == null) {
            return null;
        }
        ByteReader in = new ByteReader(stored);
        return in.getUuid().equals(view.stored().header().databaseId())
                ? new Ancestry(in.getUuid(), in.getVarint(), Commit.decode(in))
                : null;
    }

    void store(Transaction transaction, UUID database) {
        ByteWriter out = new ByteWriter().putUuid(database).putUuid(archive).putVarint(run);
        SystemTree.writer(transaction).put(KEY, commit.encode(out).toArray());
    }
}
