package dev.rowan.cluster;

import dev.rowan.bytes.MalformedBytesException;
import dev.rowan.engine.Command;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftClientRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.Message;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Who may speak to this node, and what may enter the log. Raft trusts that two logs with the same term at an index are
 * the same up to there, which holds only within one history, so all others are kept apart before Ratis sees them.
 * Thread-safe.
 */
final class Admission {
    private static final Logger LOG = LoggerFactory.getLogger(Admission.class);

    /** Longer than a leader lasts without a majority, so one that goes on calling for this long has one. */
    private static final long PERSISTENCE_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final long WARNING_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final Raft raft;
    private final Consumer<String> expel;
    private volatile int agreedFormat;
    private volatile @Nullable Witness witness;
    private volatile boolean lookedAround;
    private volatile @Nullable Shunned shunned;
    private long firstForeignNanos;
    private long lastForeignNanos = System.nanoTime() - PERSISTENCE_NANOS;
    private long lastWarningNanos = System.nanoTime() - WARNING_NANOS;

    /** A member that has data, as seen by a node that has none. */
    record Witness(String node, boolean pastFirstFormat) {}

    private record Shunned(ByteString node, long sinceNanos) {}

    Admission(Raft raft, Consumer<String> expel) {
        this.raft = raft;
        this.expel = expel;
    }

    /** Why the request is refused, or null. */
    @Nullable
    String objection(Message request, Stamps.@Nullable Stamp stamp) {
        Identity own = raft.identity();
        String objection = stamp == null ? toUnstamped(request, own) : toStamped(request, stamp, own);
        if (objection != null) {
            return objection;
        }
        if (request instanceof RaftClientRequestProto asked && !asked.hasWrite() && !asked.hasStaleRead()) {
            return "no node asks this";
        }
        boolean fromNewcomer = stamp != null && stamp.identity().history() == null;
        return request instanceof RequestVoteRequestProto && fromNewcomer && forbidsFounding()
                ? "a member may have a cluster's data, so no new one is founded"
                : null;
    }

    /** Throws unless every member can apply the entry. Once it is in the log, it is too late to refuse. */
    void check(ByteString bytes) {
        Entry entry = Entry.decode(bytes);
        int format = Math.max(agreedFormat, raft.identity().format());
        if (entry.format() > format || entry.commands().size() > Entry.MAX_COMMANDS) {
            throw new MalformedBytesException("an entry is beyond the cluster's format " + format);
        }
        for (byte[] command : entry.commands()) {
            if (Command.decode(command).formatVersion() > entry.format()) {
                throw new MalformedBytesException("a command is beyond its entry's format " + entry.format());
            }
        }
    }

    /** Every member can take entries of this format, though this node has not applied one yet. */
    void allow(int format) {
        agreedFormat = format;
    }

    void saw(Witness member) {
        witness = member;
    }

    /** The member whose data keeps this empty node from founding a cluster, if any. */
    @Nullable
    Witness witness() {
        return raft.identity().isEmpty() ? witness : null;
    }

    /** Every member has been asked once whether it has data. */
    void lookedAround() {
        lookedAround = true;
    }

    /** Nodes that have lost their disks must not start an empty cluster beside one that has not. */
    boolean forbidsFounding() {
        return raft.identity().isEmpty() && (witness != null || !lookedAround);
    }

    private @Nullable String toUnstamped(Message request, Identity own) {
        Witness seen = witness();
        if (own.isPastFirstFormat() || raft.isJoiner() || (seen != null && seen.pastFirstFormat())) {
            return warn("Refused a request on the Raft port", "it is of no node, or of one whose release is too old");
        }
        ByteString sender = Stamps.head(request).getRequestorId();
        if (request instanceof AppendEntriesRequestProto append
                && !append.getEntriesList().stream().allMatch(Admission::isKnown)) {
            shunned = new Shunned(sender, System.nanoTime());
        }
        // Its heartbeats are refused too, or it would stay the leader.
        Shunned last = shunned;
        return last != null && last.node.equals(sender) && System.nanoTime() - last.sinceNanos < PERSISTENCE_NANOS
                ? warn("Refused a leader", "its entries have another format or other limits")
                : null;
    }

    private @Nullable String toStamped(Message request, Stamps.Stamp stamp, Identity own) {
        Identity other = stamp.identity();
        boolean fromLeader =
                request instanceof AppendEntriesRequestProto || request instanceof InstallSnapshotRequestProto;
        // The first release asked for no secret, so its clusters may have none in common.
        boolean excused =
                own.isInFirstFormat() || (other.isInFirstFormat() && !own.isPastFirstFormat() && !raft.isJoiner());
        String receiver = Stamps.head(request).getReplyId().toStringUtf8();
        if (!stamp.proven() && !receiver.equals(raft.self())) {
            return "it is node " + raft.self();
        }
        if (!stamp.proven() && !excused) {
            return warn("Refused node " + stamp.node(), Report.OTHER_SECRET);
        }
        String conflict = own.conflictWith(other);
        if (conflict != null) {
            if (fromLeader && other.settled() && stamp.proven() && isPersistent()) {
                expel.accept(conflict);
            }
            return warn("Refused node " + stamp.node(), "its data has another history, or its release other limits");
        }
        if (!own.settled() && other.settled()) {
            saw(new Witness(stamp.node(), other.isPastFirstFormat()));
        }
        // A node without data may ask for some, but must not lead or depose those that have it.
        boolean asks = request instanceof RaftClientRequestProto asked && !asked.hasWrite();
        return own.settled() && !own.sharesHistory(other) && !asks ? "it does not have this cluster's data" : null;
    }

    /** Whether a leader of another history has gone on calling, while this node has had no leader of its own. */
    private synchronized boolean isPersistent() {
        long now = System.nanoTime();
        if (raft.leader() != null || now - lastForeignNanos >= PERSISTENCE_NANOS) {
            firstForeignNanos = now;
        }
        lastForeignNanos = now;
        return now - firstForeignNanos >= PERSISTENCE_NANOS;
    }

    private synchronized String warn(String what, String why) {
        if (System.nanoTime() - lastWarningNanos >= WARNING_NANOS) {
            lastWarningNanos = System.nanoTime();
            LOG.warn("{}: {}", what, why);
        }
        return why;
    }

    private static boolean isKnown(LogEntryProto logged) {
        return !logged.hasStateMachineLogEntry()
                || Entry.isKnown(logged.getStateMachineLogEntry().getLogData());
    }
}
