package dev.rowan.cluster;

import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.proto.RaftProtos.RaftClientRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.grpc.RaftClientProtocolServiceGrpc;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.thirdparty.com.google.protobuf.Message;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCall;
import org.apache.ratis.thirdparty.io.grpc.ForwardingServerCallListener;
import org.apache.ratis.thirdparty.io.grpc.Metadata;
import org.apache.ratis.thirdparty.io.grpc.MethodDescriptor;
import org.apache.ratis.thirdparty.io.grpc.ServerCall;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerInterceptor;
import org.apache.ratis.thirdparty.io.grpc.Status;

/** Stands before the Raft port, and lets Ratis see only what {@link Admission} admits. Thread-safe. */
final class Gate implements ServerInterceptor {
    /** All that a node ever calls. Ratis also serves requests to change the members or the leader, and has no guard. */
    private static final Set<String> METHODS = Stream.of(
                    RaftServerProtocolServiceGrpc.getAppendEntriesMethod(),
                    RaftServerProtocolServiceGrpc.getInstallSnapshotMethod(),
                    RaftServerProtocolServiceGrpc.getRequestVoteMethod(),
                    RaftServerProtocolServiceGrpc.getStartLeaderElectionMethod(),
                    RaftClientProtocolServiceGrpc.getUnorderedMethod(),
                    Wire.REPORT,
                    Wire.CHANGE)
            .map(MethodDescriptor::getFullMethodName)
            .collect(Collectors.toSet());

    private final Raft raft;
    private final Stamps stamps;
    private final Admission admission;
    private final RaftFolder folder;
    private final Followers followers;
    private final Succession succession;

    Gate(Raft raft, Stamps stamps, Admission admission, RaftFolder folder, Followers followers, Succession succession) {
        this.raft = raft;
        this.stamps = stamps;
        this.admission = admission;
        this.folder = folder;
        this.followers = followers;
        this.succession = succession;
    }

    @Override
    public <Q, A> ServerCall.Listener<Q> interceptCall(
            ServerCall<Q, A> call, Metadata headers, ServerCallHandler<Q, A> next) {
        if (!METHODS.contains(call.getMethodDescriptor().getFullMethodName())) {
            call.close(Status.PERMISSION_DENIED.withDescription("no node calls this"), new Metadata());
            return new ServerCall.Listener<>() {};
        }
        Replies<Q, A> replies = new Replies<>(call);
        return new Guard<>(replies, next.startCall(replies, headers));
    }

    /** One call's requests. gRPC hands them over one at a time. */
    private final class Guard<Q> extends ForwardingServerCallListener.SimpleForwardingServerCallListener<Q> {
        private final Replies<Q, ?> call;
        private boolean refused;
        private boolean fromLeader;

        Guard(Replies<Q, ?> call, ServerCall.Listener<Q> ratis) {
            super(ratis);
            this.call = call;
        }

        @Override
        @SuppressWarnings("unchecked") // The copy has the request's type.
        public void onMessage(Q message) {
            if (refused) {
                return;
            }
            Message request = (Message) message;
            Stamps.Stamp stamp = stamps.read(request);
            String objection = admission.objection(request, stamp);
            if (objection != null) {
                refused = true;
                call.close(Status.PERMISSION_DENIED.withDescription(objection), new Metadata());
                return;
            }
            if (request instanceof AppendEntriesRequestProto append) {
                call.noteMembers(append);
                fromLeader = true;
                succession.heardFromLeader();
            } else if (stamp != null && request instanceof RaftClientRequestProto asked && Wire.awaitsCommit(asked)) {
                followers.hurry(stamp.node());
            }
            super.onMessage(stamp == null ? message : (Q) Stamps.forRatis(request));
        }

        @Override
        public void onHalfClose() {
            if (!refused) {
                super.onHalfClose();
            }
        }

        @Override
        public void onCancel() {
            if (fromLeader && !refused) {
                succession.lostConnection();
            }
            super.onCancel();
        }
    }

    private final class Replies<Q, A> extends ForwardingServerCall.SimpleForwardingServerCall<Q, A> {
        /** The entries of this call that name the members and are not in the log yet, by their index. */
        private final NavigableMap<Long, LogEntryProto> members = new ConcurrentSkipListMap<>();

        Replies(ServerCall<Q, A> call) {
            super(call);
        }

        void noteMembers(AppendEntriesRequestProto append) {
            append.getEntriesList().stream()
                    .filter(LogEntryProto::hasConfigurationEntry)
                    .forEach(entry -> members.put(entry.getIndex(), entry));
        }

        @Override
        public void sendMessage(A reply) {
            if (reply instanceof RequestVoteReplyProto) {
                // Ratis records a vote by a rename, which a power cut could undo.
                folder.syncNames();
            } else if (reply instanceof AppendEntriesReplyProto appended && !members.isEmpty()) {
                Map<Long, LogEntryProto> logged = members.headMap(appended.getMatchIndex(), true);
                logged.values().forEach(entry -> RatisFaults.restoreMembers(raft.division(), entry));
                logged.clear();
            }
            super.sendMessage(reply);
        }
    }
}
