package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.apache.ratis.client.RaftClientRpc;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.grpc.GrpcFactory;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftClientRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.Message;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.TransferLeadershipRequest;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.junit.jupiter.api.Test;

class GateTest extends ClusterFixture {
    /** Ratis's own client, as any program on the machine could use it. */
    @Test
    void aStrangerCanNeitherWriteNorFetchNorDepose() throws Exception {
        cluster.secret = "secret";
        Raft raft = cluster.startAlone().node.raft;
        ClientId id = ClientId.randomId();
        byte[] entry = new Entry(
                        1,
                        UUID.randomUUID(),
                        raft.term(),
                        raft.identity().origin(),
                        List.of(LocalCluster.insert("stranger").toBytes()))
                .encode();
        RaftClientRequest.Builder request = RaftClientRequest.newBuilder()
                .setClientId(id)
                .setServerId(raft.id())
                .setGroupId(RaftSetup.GROUP);
        List<RaftClientRequest> requests = List.of(
                request.setType(RaftClientRequest.writeRequestType())
                        .setMessage(() -> ByteString.copyFrom(entry))
                        .build(),
                request.setType(RaftClientRequest.staleReadRequestType(0))
                        .setMessage(Message.EMPTY)
                        .build(),
                new TransferLeadershipRequest(id, raft.id(), RaftSetup.GROUP, 1, null, 1_000));
        try (RaftClientRpc client = new GrpcFactory(new Parameters()).newRaftClientRpc(id, new RaftProperties())) {
            client.addRaftPeers(raft.leader());
            for (RaftClientRequest each : requests) {
                assertThatThrownBy(() -> client.sendRequest(each)).hasStackTraceContaining("PERMISSION_DENIED");
            }
        }
        assertThat(cluster.read(0)).isEmpty();
    }

    @Test
    void aNodeWithAnotherSecretGetsNothing() {
        cluster.secret = "secret";
        cluster.start(List.of(0, 1));
        cluster.write(0, "private");
        cluster.secret = "guess";
        Node guesser = cluster.launch(2).node;
        RaftPeer member = guesser.raft.others().get(0);
        assertThat(Wire.objection(guesser.wire.ask(member, new byte[0]))).contains("another secret");
        cluster.writeMany(0, "more");
        assertThat(guesser.raft.identity().history()).isNull();
        cluster.stop(2);
        cluster.secret = "secret";
        cluster.start(List.of(2));
        assertThat(cluster.read(2)).hasSize(121);
    }

    @Test
    void aNodeWithOtherLimitsCanNeitherLeadNorVoteNorPropose() {
        Node node = cluster.startAlone().node;
        Identity own = node.raft.identity();
        Identity other =
                new Identity(ByteString.copyFromUtf8("other"), own.format(), own.origin(), own.history(), true);
        RaftClientRequestProto write = RaftClientRequestProto.newBuilder()
                .setWrite(RaftClientRequest.writeRequestType().getWrite())
                .build();
        for (var request : List.of(
                AppendEntriesRequestProto.getDefaultInstance(), RequestVoteRequestProto.getDefaultInstance(), write)) {
            assertThat(node.admission.objection(request, new Stamps.Stamp("b", own, true)))
                    .isNull();
            assertThat(node.admission.objection(request, new Stamps.Stamp("b", other, true)))
                    .contains("other limits");
        }
    }

    /** Such a leader has no stamp to be judged by. */
    @Test
    void aLeaderOfTheFirstReleaseWithOtherLimitsIsRefusedWithItsHeartbeats() {
        Node node = cluster.launch(0).node;
        byte[] entry = new Entry(1, UUID.randomUUID(), 1, node.raft.identity().origin(), List.of()).encode();
        Function<byte[], AppendEntriesRequestProto> append = bytes -> {
            AppendEntriesRequestProto.Builder request = AppendEntriesRequestProto.newBuilder();
            request.addEntriesBuilder().getStateMachineLogEntryBuilder().setLogData(ByteString.copyFrom(bytes));
            return request.build();
        };
        assertThat(node.admission.objection(append.apply(entry), null)).isNull();
        entry[4]++;
        assertThat(node.admission.objection(append.apply(entry), null)).contains("other limits");
        assertThat(node.admission.objection(AppendEntriesRequestProto.getDefaultInstance(), null))
                .contains("other limits");
    }
}
