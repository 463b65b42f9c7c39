package dev.rowan.cluster;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Header;
import java.util.UUID;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * Whose data a node holds. Every message between nodes carries its sender's.
 *
 * @param limits as in {@link Entry#LIMITS}
 * @param format that of its database
 * @param history null while it has no entry at all
 * @param settled whether it has applied its first entry; until then, another may take that one's place in its log
 */
record Identity(
        ByteString limits,
        int format,
        Entry.Origin origin,
        @Nullable UUID history,
        boolean settled) {
    static final String OTHER_BACKUP =
            "this node's data has another history than the cluster's, as it was restored from a backup that the cluster did not start from. Restore the same one on every node, or empty this node's directory";

    /** Why this node can never be in one cluster with the other, as said of this one; or null if it can. */
    @Nullable
    String conflictWith(Identity other) {
        if (!limits.equals(other.limits)) {
            return "this node runs a release with other limits than the cluster's";
        }
        if (settled && other.settled && !sharesHistory(other)) {
            return "this node's data has another history (" + history + ") than the cluster's (" + other.history
                    + "). Keep the directory if its rows are needed, as 'recover' can open it alone, and start this"
                    + " node on an empty one";
        }
        if (!settled && other.settled && origin.isRestored() && !origin.equals(other.origin)) {
            return OTHER_BACKUP;
        }
        return null;
    }

    boolean sharesHistory(Identity other) {
        return history != null && history.equals(other.history);
    }

    boolean isEmpty() {
        return !settled && !origin.isRestored();
    }

    /** Whether it is in a cluster that may still have members of the first release. */
    boolean isInFirstFormat() {
        return settled && format == Header.FIRST_FORMAT_VERSION;
    }

    /** Whether no member of its cluster can be of the first release. */
    boolean isPastFirstFormat() {
        return format > Header.FIRST_FORMAT_VERSION;
    }

    ByteWriter encode(ByteWriter out) {
        origin.encode(out.putSized(limits.toByteArray()).putVarint(format))
                .putBoolean(settled)
                .putBoolean(history != null);
        return history == null ? out : out.putUuid(history);
    }

    static Identity decode(ByteReader in) {
        ByteString limits = ByteString.copyFrom(in.getSized());
        int format = in.getCount();
        Entry.Origin origin = Entry.Origin.decode(in);
        boolean settled = in.getBoolean();
        return new Identity(limits, format, origin, in.getBoolean() ? in.getUuid() : null, settled);
    }
}
