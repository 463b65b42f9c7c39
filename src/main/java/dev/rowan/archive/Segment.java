package dev.rowan.archive;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.engine.Commit;
import java.util.Iterator;

/**
 * Commits that follow one another, each with its command.
 *
 * @param workNanos how long applying them took
 */
record Segment(Commit last, long workNanos, byte[] entries) {
    record Entry(Commit commit, byte[] record) {
        void encode(ByteWriter out) {
            commit.encode(out).putSized(record);
        }
    }

    static Segment decode(ByteReader in) {
        return new Segment(Commit.decode(in), in.getVarint(), in.getSized());
    }

    void encode(ByteWriter out) {
        last.encode(out).putVarint(workNanos).putSized(entries);
    }

    Iterable<Entry> commits() {
        return () -> new Iterator<>() {
            private final ByteReader in = new ByteReader(entries);

            @Override
            public boolean hasNext() {
                return in.hasMore();
            }

            @Override
            public Entry next() {
                return new Entry(Commit.decode(in), in.getSized());
            }
        };
    }

    Segment after(Commit commit) {
        ByteWriter rest = new ByteWriter();
        for (Entry entry : commits()) {
            if (!commit.includes(entry.commit)) {
                entry.encode(rest);
            }
        }
        return new Segment(last, workNanos, rest.toArray());
    }
}
