package dev.rowan.cluster;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.client.RaftClientConfigKeys;
import org.apache.ratis.client.RaftClientRpc;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.protocol.SnapshotManagementRequest;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.apache.ratis.util.TimeDuration;

/** Single requests to a node, this one included. It never repeats one. Thread-safe. */
final class Wire implements AutoCloseable {
    /** A peer makes a backup only between entries, and a snapshot takes a checkpoint. */
    private static final TimeDuration PATIENCE = TimeDuration.ONE_MINUTE;

    private final ClientId client = ClientId.randomId();
    private final AtomicLong calls = new AtomicLong();
    private final RaftServer server;
    private final RaftClientRpc remote;

    /** Has connections of its own, so that an entry's trouble does not restart a long fetch. */
    private final RaftClientRpc patient;

    Wire(RaftServer server, RaftGroup group, RaftProperties properties, Parameters parameters) {
        this.server = server;
        this.remote = new GrpcFactory(parameters).newRaftClientRpc(client, properties);
        remote.addRaftPeers(group.getPeers());
        RaftProperties longer = new RaftProperties(properties);
        RaftClientConfigKeys.Rpc.setRequestTimeout(longer, PATIENCE);
        this.patient = new GrpcFactory(parameters).newRaftClientRpc(client, longer);
        patient.addRaftPeers(group.getPeers());
    }

    static Message message(byte[] bytes) {
        return Message.valueOf(UnsafeByteOperations.unsafeWrap(bytes));
    }

    CompletableFuture<RaftClientReply> append(RaftPeerId leader, byte[] entry) {
        return send(remote, leader, RaftClientRequest.writeRequestType(), entry);
    }

    /** Asks a node's {@link Machine} directly, without the log. */
    CompletableFuture<RaftClientReply> ask(RaftPeerId node, byte[] question) {
        return send(patient, node, RaftClientRequest.staleReadRequestType(0), question);
    }

    /** Asks this node to take a snapshot, and to trim its log. */
    @SuppressWarnings("FutureReturnValueIgnored") // If it fails, the next one trims more.
    void snapshot() {
        server.snapshotManagementAsync(SnapshotManagementRequest.newCreate(
                client,
                server.getId(),
                RaftSetup.GROUP,
                calls.incrementAndGet(),
                PATIENCE.toLong(TimeUnit.MILLISECONDS)));
    }

    /** Asks the leader to step down, which brings on an election. */
    void depose(RaftPeerId leader) {
        try {
            remote.sendRequest(new TransferLeadershipRequest(
                    client, leader, RaftSetup.GROUP, calls.incrementAndGet(), null, 1_000));
        } catch (IOException e) {
            remote.handleException(leader, e, true);
        }
    }

    @Override
    public void close() throws IOException {
        try (patient) {
            remote.close();
        }
    }

    private CompletableFuture<RaftClientReply> send(
            RaftClientRpc via, RaftPeerId node, RaftClientRequest.Type type, byte[] bytes) {
        RaftClientRequest request = RaftClientRequest.newBuilder()
                .setClientId(client)
                .setServerId(node)
                .setGroupId(RaftSetup.GROUP)
                .setCallId(calls.incrementAndGet())
                .setType(type)
                .setMessage(message(bytes))
                .build();
        try {
            if (node.equals(server.getId())) {
                return server.submitClientRequestAsync(request);
            }
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
        // A stream that has failed stays failed, so the next request gets a new connection.
        return via.sendRequestAsyncUnordered(request).whenCompleteAsync((reply, failure) -> {
            if (failure != null) {
                via.handleException(node, failure, true);
            }
        });
    }
}
