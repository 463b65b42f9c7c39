package dev.rowan.cluster;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Header;
import org.apache.ratis.server.protocol.TermIndex;

/**
 * What a node says of itself when asked. A later release may add to its end.
 *
 * @param newestFormat the newest that its release knows
 * @param leads whether it was the term's ready leader when it read {@code committed}
 * @param orphaned whether its leader's connection has broken, and none has called since
 * @param ready whether it has caught up, and takes requests
 */
record Report(
        String node,
        Identity identity,
        int newestFormat,
        long term,
        boolean leads,
        long committed,
        Quorum quorum,
        TermIndex lastEntry,
        boolean orphaned,
        boolean ready) {
    static final String OTHER_SECRET =
            "it has another secret; all nodes need the same ROWAN_PEER_TOKEN or, without one, the same ROWAN_TOKEN";

    static Report of(Raft raft, boolean orphaned, boolean ready) {
        long term = raft.term();
        boolean leads = raft.leads();
        long committed = raft.committed();
        Quorum quorum = raft.quorum();
        long termAfter = raft.term();
        return new Report(
                raft.self(),
                raft.identity(),
                Header.FORMAT_VERSION,
                termAfter,
                leads && term == termAfter,
                committed,
                quorum,
                raft.lastEntry(),
                orphaned,
                ready);
    }

    byte[] encode() {
        ByteWriter out = identity.encode(new ByteWriter().putText(node));
        out.putVarint(newestFormat).putVarint(term).putBoolean(leads).putLong(committed);
        return quorum.encode(out)
                .putVarint(lastEntry.getTerm())
                .putLong(lastEntry.getIndex())
                .putBoolean(orphaned)
                .putBoolean(ready)
                .toArray();
    }

    static Report decode(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        return new Report(
                in.getText(),
                Identity.decode(in),
                in.getCount(),
                in.getVarint(),
                in.getBoolean(),
                in.getLong(),
                Quorum.decode(in),
                TermIndex.valueOf(in.getVarint(), in.getLong()),
                in.getBoolean(),
                in.getBoolean());
    }
}
