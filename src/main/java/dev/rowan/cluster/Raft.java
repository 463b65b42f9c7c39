package dev.rowan.cluster;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.MalformedBytesException;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.DivisionInfo;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.raftlog.RaftLog;
import org.apache.ratis.server.raftlog.RaftLogIOException;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.jspecify.annotations.Nullable;

/** This node's Raft server, as the rest of the package needs it. Nothing here waits for a peer. Thread-safe. */
final class Raft {
    private final ClusterConfig config;
    private final LocalCopy copy;
    private final ClientId client = ClientId.randomId();
    private final AtomicLong calls = new AtomicLong();
    private volatile RaftServer.@Nullable Division division;

    Raft(ClusterConfig config, LocalCopy copy) {
        this.config = config;
        this.copy = copy;
    }

    /** The server is built from parts that need this one, so it comes last. */
    void attach(RaftServer server) throws IOException {
        division = server.getDivision(RaftSetup.GROUP);
    }

    static RaftPeer peer(String id, String address) {
        return RaftPeer.newBuilder().setId(id).setAddress(address).build();
    }

    static List<RaftPeer> peers(Map<String, String> addresses) {
        return addresses.entrySet().stream()
                .map(member -> peer(member.getKey(), member.getValue()))
                .toList();
    }

    String self() {
        return config.node();
    }

    boolean isJoiner() {
        return config.join();
    }

    Identity identity() {
        Identity own = copy.identity();
        if (own.settled()) {
            return own;
        }
        return new Identity(own.limits(), own.format(), own.origin(), historyInLog(), false);
    }

    long term() {
        return info().getCurrentTerm();
    }

    /** Null unless this node knows of one, and where it is. */
    @Nullable
    RaftPeer leader() {
        RaftPeerId id = info().isAlive() ? info().getLeaderId() : null;
        return id == null ? null : member(id);
    }

    /** Whether it leads, and has applied all that earlier leaders committed. */
    boolean leads() {
        return info().isLeaderReady() && info().isAlive();
    }

    long committed() {
        return log().getLastCommittedIndex();
    }

    long applied() {
        return info().getLastAppliedIndex();
    }

    /** The end of its log, or of its snapshot if that is all that it has. */
    TermIndex lastEntry() {
        TermIndex last = log().getLastEntryTermIndex();
        SnapshotInfo snapshot = division().getStateMachine().getLatestSnapshot();
        return last != null ? last : snapshot != null ? snapshot.getTermIndex() : TermIndex.valueOf(0, 0);
    }

    /** The addresses by id, as the last such entry in its log has them. */
    Map<String, String> members() {
        Map<String, String> addresses = new TreeMap<>();
        division()
                .getRaftConf()
                .getCurrentPeers()
                .forEach(peer -> addresses.put(peer.getId().toString(), peer.getAddress()));
        return addresses;
    }

    @Nullable
    RaftPeer member(RaftPeerId id) {
        return division().getRaftConf().getPeer(id);
    }

    /** With those that a change under way is removing. */
    List<RaftPeer> others() {
        return division().getRaftConf().getAllPeers().stream()
                .filter(peer -> !peer.getId().equals(id()))
                .toList();
    }

    Quorum quorum() {
        RaftConfiguration members = division().getRaftConf();
        return new Quorum(ids(members.getCurrentPeers()), ids(members.getPreviousPeers()));
    }

    RaftPeerId id() {
        return division().getId();
    }

    RaftServer server() {
        return division().getRaftServer();
    }

    DivisionInfo info() {
        return division().getInfo();
    }

    RaftLog log() {
        return division().getRaftLog();
    }

    ClientId client() {
        return client;
    }

    long nextCall() {
        return calls.incrementAndGet();
    }

    RaftServer.Division division() {
        return requireNonNull(division);
    }

    private static List<String> ids(Collection<RaftPeer> peers) {
        return peers.stream().map(peer -> peer.getId().toString()).toList();
    }

    /** A node that has applied nothing has trimmed nothing, so the first entry is near the start. */
    private @Nullable UUID historyInLog() {
        try {
            for (long index = 0; index < log().getNextIndex(); index++) {
                LogEntryProto logged = log().get(index);
                Entry entry = logged == null ? null : Entry.in(logged);
                if (entry != null) {
                    return entry.startsHistory();
                }
            }
            return null;
        } catch (RaftLogIOException | IllegalStateException | MalformedBytesException e) {
            // The log is closed, or applying it is about to halt this node.
            return null;
        }
    }
}
