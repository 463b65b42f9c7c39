package dev.rowan.feed;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The changes of a job so far. Their pieces are in the tree already, but no entry leads a reader there until the job
 * commits, so they take their place in the feed then, whatever has committed meanwhile.
 *
 * @param id what the pieces are filed under: the number of the step that wrote the first
 * @param changes how many there are, counted no further than one past {@link Recorder#MOST_CHANGES}
 */
record Draft(long id, int changes, List<Share> shares) {
    static final long NONE = 0;

    /** A table that the job has changed. */
    record Share(long table, int lastOrdinal) {}

    static @Nullable Draft find(Pages pages, long job) {
        return Keys.find(pages, Keys.DRAFT.of(job), Draft::decode);
    }

    byte[] encode() {
        return new ByteWriter()
                .putVarint(id)
                .putVarint(changes)
                .putList(shares, (share, out) -> out.putVarint(share.table).putVarint(share.lastOrdinal))
                .toArray();
    }

    static Draft decode(ByteReader in) {
        return new Draft(
                in.getVarint(), in.getCount(), in.getList(list -> new Share(list.getVarint(), list.getCount())));
    }
}
