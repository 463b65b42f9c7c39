package dev.rowan.cluster;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.ratis.grpc.server.GrpcLogAppender;
import org.apache.ratis.grpc.server.GrpcServicesImpl;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.jspecify.annotations.Nullable;

/** Sends the leader's log to one follower. Its own thread makes the requests. */
final class Appender extends GrpcLogAppender {
    /** How long after a follower's last request it is told of each commit at once. */
    private static final long HURRY_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** Ratis drops a signal that comes just before it waits, so a hurried follower's thread also looks for itself. */
    private static final long HURRIED_WAIT_MILLIS = 20;

    private static final long NOTICE_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

    private final Stamps stamps;

    /** From the start, as requests that the last leader left open are settled by this one's first commit. */
    private volatile long hurriedNanos = System.nanoTime();

    private long lastNoticeNanos = System.nanoTime() - NOTICE_GAP_NANOS;
    private long toldCommit;

    Appender(RaftServer.Division server, LeaderState leader, FollowerInfo follower, Stamps stamps) {
        super(server, leader, follower);
        this.stamps = stamps;
    }

    /** A follower hears of a commit with the next entry or heartbeat, which is too late for one with a client waiting. */
    void hurry() {
        hurriedNanos = System.nanoTime();
        if (getFollower().getCommitIndex() < getRaftLog().getLastCommittedIndex()) {
            notifyLogAppender();
        }
    }

    /** The last entry that the follower is known to have. An emptied one has less than it once confirmed. */
    long held() {
        return Math.min(getFollower().getMatchIndex(), getFollower().getNextIndex() - 1);
    }

    @Override
    public GrpcServicesImpl getServerRpc() {
        return Transport.grpcOf(getServer().getRaftServer());
    }

    @Override
    public boolean shouldSendAppendEntries() {
        return super.shouldSendAppendEntries() || owesCommit();
    }

    @Override
    public long getWaitTimeMs() {
        return isHurried() ? Math.min(super.getWaitTimeMs(), HURRIED_WAIT_MILLIS) : super.getWaitTimeMs();
    }

    @Override
    public @Nullable AppendEntriesRequestProto newAppendEntriesRequest(long call, boolean heartbeat)
            throws RaftLogIOException {
        long committed = getRaftLog().getLastCommittedIndex();
        boolean onlyCommit = owesCommit() && !hasAppendEntries();
        AppendEntriesRequestProto request = super.newAppendEntriesRequest(call, heartbeat || onlyCommit);
        if (request == null) {
            return null;
        }
        toldCommit = onlyCommit ? committed : Math.max(toldCommit, request.getLeaderCommit());
        if (request.getInitializing() && getServer().getRaftConf().getPeer(getFollowerId()) == null) {
            // Ratis looks at a joiner only when it answers or all is quiet, so under load a dead one would never fail.
            // Never for a member: a leader checks that it still has a majority only while all is quiet.
            getLeaderState().onFollowerSuccessAppendEntries(getFollower());
        }
        return stamps.stamp(request);
    }

    /** Ratis repeats this without a pause for as long as the follower is fetching. */
    @Override
    public InstallSnapshotRequestProto newInstallSnapshotNotificationRequest(TermIndex firstInLog) {
        LockSupport.parkNanos(lastNoticeNanos + NOTICE_GAP_NANOS - System.nanoTime());
        lastNoticeNanos = System.nanoTime();
        return stamps.stamp(super.newInstallSnapshotNotificationRequest(firstInLog));
    }

    /** Ratis would not go back behind what a follower once confirmed, so an emptied one would never be filled. */
    @Override
    protected long getNextIndexForInconsistency(long firstSent, long followersNext) {
        return followersNext <= getFollower().getMatchIndex() && followersNext != firstSent
                ? followersNext
                : super.getNextIndexForInconsistency(firstSent, followersNext);
    }

    private boolean isHurried() {
        return System.nanoTime() - hurriedNanos < HURRY_NANOS;
    }

    /** While entries are under way, a heartbeat says nothing of commits. */
    private boolean owesCommit() {
        return isHurried() && toldCommit < getRaftLog().getLastCommittedIndex() && !hasPendingDataRequests();
    }
}
