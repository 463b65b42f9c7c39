package dev.rowan.cluster;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.engine.Staging;
import dev.rowan.engine.Ticket;
import dev.rowan.page.Header;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;

/**
 * What one Raft entry holds: a batch of one node's commands, or none if it is only there to mark a point in time.
 *
 * @param id by which its proposer knows it again
 * @param term the entry is void unless it lands in this term, so its proposer can tell when it never will
 */
record Entry(UUID id, long term, Origin origin, List<byte[]> commands) {
    /** Leaves each command of an entry a sequence number of its own. */
    static final int MAX_COMMANDS = 1_024;

    /** Every limit that can refuse a command, but for those that follow from the page size. */
    private static final byte[] LIMITS = new ByteWriter()
            .putVarint(Header.FIRST_FORMAT_VERSION)
            .putVarint(Row.MAX_BYTES)
            .putVarint(Schema.MAX_COLUMNS)
            .putVarint(Schema.MAX_INDEXES)
            .putVarint(Ticket.KEEP_MILLIS)
            .putVarint(Staging.KEEP_MILLIS)
            .toArray();

    /** The database that the proposer has. That of the cluster's first entry is every node's. */
    record Origin(UUID databaseId, int pageBytes) {}

    byte[] encode() {
        ByteWriter out = new ByteWriter().putSized(LIMITS);
        put(put(out, id).putVarint(term), origin.databaseId).putVarint(origin.pageBytes);
        return out.putList(commands, (command, list) -> list.putSized(command)).toArray();
    }

    static Entry decode(byte[] bytes) {
        ByteReader in = new ByteReader(bytes);
        if (!Arrays.equals(in.getSized(), LIMITS)) {
            throw new MalformedBytesException("an entry comes from a Rowan with another format or other limits");
        }
        return new Entry(
                uuid(in), in.getVarint(), new Origin(uuid(in), in.getCount()), in.getList(ByteReader::getSized));
    }

    private static ByteWriter put(ByteWriter out, UUID uuid) {
        return out.putLong(uuid.getMostSignificantBits()).putLong(uuid.getLeastSignificantBits());
    }

    private static UUID uuid(ByteReader in) {
        return new UUID(in.getLong(), in.getLong());
    }
}
