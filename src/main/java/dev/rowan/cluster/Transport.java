package dev.rowan.cluster;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.grpc.server.GrpcServicesImpl;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionReplyProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.proto.grpc.RaftServerProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerRpc;
import org.apache.ratis.server.ServerFactory;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;

/** Ratis's gRPC transport, with this node's stamp on all that it sends. */
final class Transport implements ServerFactory {
    private static final String KEY = Transport.class.getName();

    private final GrpcFactory grpc;
    private final Stamps stamps;
    private final Wire wire;
    private final Followers followers;
    private final Admission admission;
    private final RaftFolder folder;

    Transport(
            Parameters parameters,
            Stamps stamps,
            Wire wire,
            Followers followers,
            Admission admission,
            RaftFolder folder) {
        this.grpc = new GrpcFactory(parameters);
        this.stamps = stamps;
        this.wire = wire;
        this.followers = followers;
        this.admission = admission;
        this.folder = folder;
    }

    /** Has a server that is built with these use this transport. */
    Parameters install(RaftProperties properties) {
        RaftConfigKeys.Rpc.setType(properties, new Type());
        Parameters parameters = new Parameters();
        parameters.put(KEY, this, Transport.class);
        return parameters;
    }

    static GrpcServicesImpl grpcOf(RaftServer server) {
        return ((Rpc) server.getServerRpc()).services;
    }

    @Override
    public RpcType getRpcType() {
        return grpc.getRpcType();
    }

    @Override
    public LogAppender newLogAppender(RaftServer.Division server, LeaderState leader, FollowerInfo follower) {
        return followers.add(new Appender(server, leader, follower, stamps));
    }

    @Override
    public RaftServerRpc newRaftServerRpc(RaftServer server) {
        return new Rpc((GrpcServicesImpl) grpc.newRaftServerRpc(server));
    }

    /** Ratis makes one by its class name. */
    static final class Type implements RpcType {
        @Override
        public String name() {
            return Type.class.getName();
        }

        @Override
        public RpcFactory newFactory(Parameters parameters) {
            return parameters.getNonNull(KEY, Transport.class);
        }
    }

    /** Votes go by the {@link Wire}, whose connections are open already and never back off. */
    private final class Rpc implements RaftServerRpc {
        private final GrpcServicesImpl services;
        private final Map<RaftPeerId, String> addresses = new HashMap<>();

        Rpc(GrpcServicesImpl services) {
            this.services = services;
        }

        @Override
        public RequestVoteReplyProto requestVote(RequestVoteRequestProto request) throws IOException {
            if (admission.forbidsFounding() && request.getCandidateLastEntry().getTerm() == 0) {
                throw new IOException("an empty node does not stand beside one that has data");
            }
            folder.syncNames();
            return wire.callAndWait(RaftServerProtocolServiceGrpc.getRequestVoteMethod(), request);
        }

        @Override
        public StartLeaderElectionReplyProto startLeaderElection(StartLeaderElectionRequestProto request)
                throws IOException {
            return wire.callAndWait(RaftServerProtocolServiceGrpc.getStartLeaderElectionMethod(), request);
        }

        @Override
        public AppendEntriesReplyProto appendEntries(AppendEntriesRequestProto request) {
            return services.appendEntries(request);
        }

        @Override
        public InstallSnapshotReplyProto installSnapshot(InstallSnapshotRequestProto request) {
            return services.installSnapshot(request);
        }

        @Override
        public synchronized void addRaftPeers(Collection<RaftPeer> peers) {
            for (RaftPeer peer : peers) {
                String before = addresses.put(peer.getId(), peer.getAddress());
                if (before != null && !before.equals(peer.getAddress())) {
                    RatisFaults.forgetAddress(services.getProxies(), peer.getId());
                }
            }
            services.addRaftPeers(peers);
        }

        @Override
        public void start() throws IOException {
            services.start();
        }

        @Override
        public InetSocketAddress getInetSocketAddress() {
            return services.getInetSocketAddress();
        }

        @Override
        public RpcType getRpcType() {
            return services.getRpcType();
        }

        @Override
        public void handleException(RaftPeerId peer, Exception failure, boolean reconnect) {
            services.handleException(peer, failure, reconnect);
        }

        @Override
        public void close() throws IOException {
            services.close();
        }
    }
}
