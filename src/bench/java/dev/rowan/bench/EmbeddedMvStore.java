package dev.rowan.bench;

import java.nio.file.Path;
import org.h2.mvstore.Cursor;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.ByteArrayDataType;
import org.h2.mvstore.type.LongDataType;

/** H2's MVStore, committed and synced by the caller. */
final class EmbeddedMvStore implements Embedded {
    private final MVStore store;
    private final MVMap<Long, byte[]> map;

    EmbeddedMvStore(Path folder) {
        store = new MVStore.Builder()
                .fileName(folder.resolve("t.mv").toString())
                .cacheSize(Lab.CACHE_MEBIBYTES)
                .autoCommitDisabled()
                .open();
        map = store.openMap(
                "t",
                new MVMap.Builder<Long, byte[]>().keyType(LongDataType.INSTANCE).valueType(ByteArrayDataType.INSTANCE));
    }

    @Override
    public void commit(int[] ids) {
        for (int id : ids) {
            map.putIfAbsent((long) id, Embedded.value(id));
        }
        store.commit();
        store.sync();
    }

    @Override
    public long get(int[] ids) {
        long sum = 0;
        for (int id : ids) {
            sum += id + map.get((long) id).length - 1;
        }
        return sum;
    }

    @Override
    public long scan() {
        long sum = 0;
        for (Cursor<Long, byte[]> rows = map.cursor(null); rows.hasNext(); ) {
            sum += rows.next() + rows.getValue().length - 1;
        }
        return sum;
    }

    @Override
    public void close() {
        store.close();
    }
}
