package dev.rowan.cluster;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.engine.Command;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.History;
import dev.rowan.engine.Staging;
import dev.rowan.engine.Ticket;
import dev.rowan.page.Header;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import java.util.List;
import java.util.UUID;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * What one Raft entry holds: a batch of one node's commands, or none if it is only there to mark a point in time.
 *
 * @param format the least that a node must know to apply it
 * @param id by which its proposer knows it again
 * @param term the entry is void unless it lands in this term, so its proposer can tell when it never will
 */
record Entry(int format, UUID id, long term, Origin origin, List<byte[]> commands) {
    /** Leaves each command of an entry a sequence number of its own. */
    static final int MAX_COMMANDS = 1_024;

    /** Every limit that can refuse a command, but for those that follow from the page size. */
    static final ByteString LIMITS = ByteString.copyFrom(new ByteWriter()
            .putVarint(Row.MAX_BYTES)
            .putVarint(Schema.MAX_COLUMNS)
            .putVarint(Schema.MAX_INDEXES)
            .putVarint(Ticket.KEEP_MILLIS)
            .putVarint(Staging.KEEP_MILLIS)
            .toArray());

    /** The database that the proposer has. That of the cluster's first entry is every node's. */
    record Origin(UUID databaseId, int pageBytes) {
        ByteWriter encode(ByteWriter out) {
            return out.putUuid(databaseId).putVarint(pageBytes);
        }

        static Origin decode(ByteReader in) {
            return new Origin(in.getUuid(), in.getCount());
        }

        boolean isRestored() {
            return DataDirectory.isRestored(databaseId);
        }
    }

    /** Null for Ratis's own entries, and for a void one. */
    static @Nullable Entry in(LogEntryProto logged) {
        if (!logged.hasStateMachineLogEntry()) {
            return null;
        }
        Entry entry = decode(logged.getStateMachineLogEntry().getLogData());
        return entry.term == logged.getTerm() ? entry : null;
    }

    /** The history that begins if this is a cluster's first entry. */
    UUID startsHistory() {
        return commands.size() == 1 && Command.decode(commands.get(0)) instanceof History history
                ? history.id()
                : origin.databaseId;
    }

    /** It starts with a length, the format and the limits, of which the first two take a byte each. */
    byte[] encode() {
        ByteWriter out = new ByteWriter().put(1 + LIMITS.size()).put(format).put(LIMITS.toByteArray());
        return origin.encode(out.putUuid(id).putVarint(term))
                .putList(commands, (command, list) -> list.putSized(command))
                .toArray();
    }

    /** Whether the bytes start as those of a format and limits that this node has. */
    static boolean isKnown(ByteString bytes) {
        return bytes.size() > 2
                && bytes.byteAt(0) == 1 + LIMITS.size()
                && bytes.byteAt(1) >= Header.FIRST_FORMAT_VERSION
                && bytes.byteAt(1) <= Header.FORMAT_VERSION
                && bytes.substring(2).startsWith(LIMITS);
    }

    static Entry decode(ByteString bytes) {
        if (!isKnown(bytes)) {
            throw new MalformedBytesException("an entry comes from a Rowan with another format or other limits");
        }
        ByteReader in = new ByteReader(bytes.toByteArray());
        int format = in.getSized()[0];
        return new Entry(format, in.getUuid(), in.getVarint(), Origin.decode(in), in.getList(ByteReader::getSized));
    }
}
