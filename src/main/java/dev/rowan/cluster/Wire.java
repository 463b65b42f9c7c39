package dev.rowan.cluster;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.ratis.client.impl.ClientProtoUtils;
import org.apache.ratis.grpc.GrpcTlsConfig;
import org.apache.ratis.grpc.GrpcUtil;
import org.apache.ratis.proto.RaftProtos.RaftClientRequestProto;
import org.apache.ratis.proto.grpc.RaftClientProtocolServiceGrpc;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftClientRequest;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.BytesValue;
import org.apache.ratis.thirdparty.com.google.protobuf.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.UnsafeByteOperations;
import org.apache.ratis.thirdparty.io.grpc.CallOptions;
import org.apache.ratis.thirdparty.io.grpc.Context;
import org.apache.ratis.thirdparty.io.grpc.ManagedChannel;
import org.apache.ratis.thirdparty.io.grpc.MethodDescriptor;
import org.apache.ratis.thirdparty.io.grpc.ServerCallHandler;
import org.apache.ratis.thirdparty.io.grpc.ServerServiceDefinition;
import org.apache.ratis.thirdparty.io.grpc.Status;
import org.apache.ratis.thirdparty.io.grpc.netty.NettyChannelBuilder;
import org.apache.ratis.thirdparty.io.grpc.protobuf.ProtoUtils;
import org.apache.ratis.thirdparty.io.grpc.stub.ClientCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.ServerCalls;
import org.apache.ratis.thirdparty.io.grpc.stub.StreamObserver;
import org.apache.ratis.thirdparty.io.netty.handler.ssl.SslContext;
import org.apache.ratis.util.IOUtils;
import org.jspecify.annotations.Nullable;

/** Single requests to a node. It stamps each, and never repeats one. Thread-safe. */
final class Wire implements AutoCloseable {
    private static final String SERVICE = "rowan.Peer";

    /** Rowan's own two calls on the Raft port. The first release answers that it has no such thing. */
    static final MethodDescriptor<RaftClientRequestProto, BytesValue> REPORT = method("Report");

    static final MethodDescriptor<RaftClientRequestProto, BytesValue> CHANGE = method("Change");

    private static final Duration USUAL = Duration.ofSeconds(3);

    /** A peer makes a backup only between entries. */
    private static final Duration PATIENT = Duration.ofMinutes(1);

    private static final int MAX_REPLY_BYTES = 16 << 20;
    private static final ByteString FOR_A_READ = ByteString.copyFromUtf8("read");

    private final Raft raft;
    private final Stamps stamps;
    private final @Nullable SslContext tls;
    private final Map<String, ManagedChannel> channels = new ConcurrentHashMap<>();
    private volatile boolean closed;

    Wire(Raft raft, Stamps stamps, @Nullable GrpcTlsConfig tls) {
        this.raft = raft;
        this.stamps = stamps;
        this.tls = tls == null ? null : GrpcUtil.buildSslContextForClient(tls);
    }

    /** The serving end of this package's own calls. */
    static ServerServiceDefinition service(
            Supplier<Report> report, Function<byte[], CompletableFuture<byte[]>> change) {
        return ServerServiceDefinition.builder(SERVICE)
                .addMethod(
                        REPORT,
                        serve(request ->
                                CompletableFuture.completedFuture(report.get().encode())))
                .addMethod(CHANGE, serve(change))
                .build();
    }

    /** Whether the sender of a request will wait until it has applied what the leader has committed. */
    static boolean awaitsCommit(RaftClientRequestProto request) {
        return request.hasWrite() || request.getMessage().getContent().equals(FOR_A_READ);
    }

    /** Whether one of this package's own calls found a node that does not know it. Waits for the call. */
    static boolean isOfFirstRelease(CompletableFuture<?> call) {
        return await(call).getCode() == Status.Code.UNIMPLEMENTED;
    }

    /** Why the node's {@link Gate} refused a call, or null if it did not. Waits for the call. */
    static @Nullable String objection(CompletableFuture<?> call) {
        return objection(await(call).asException());
    }

    static @Nullable String objection(Throwable failure) {
        Status status = Status.fromThrowable(failure);
        return status.getCode() == Status.Code.PERMISSION_DENIED ? status.getDescription() : null;
    }

    CompletableFuture<RaftClientReply> append(RaftPeer leader, byte[] entry) {
        RaftClientRequest request =
                request(leader, RaftClientRequest.writeRequestType(), UnsafeByteOperations.unsafeWrap(entry));
        if (!leader.getId().equals(raft.id())) {
            return submit(leader, request, USUAL);
        }
        try {
            return raft.server().submitClientRequestAsync(request);
        } catch (IOException e) {
            return CompletableFuture.failedFuture(e);
        }
    }

    /** Asks a node's {@link Machine} directly, without the log. */
    CompletableFuture<RaftClientReply> ask(RaftPeer node, byte[] question) {
        return submit(node, question(node, ByteString.copyFrom(question)), PATIENT);
    }

    CompletableFuture<Report> report(RaftPeer node, Duration limit) {
        return call(node, REPORT, ByteString.EMPTY, limit).thenApply(Report::decode);
    }

    /** Also tells a leader that this node is waiting to hear of its commits. */
    CompletableFuture<Report> reportForRead(RaftPeer node, Duration limit) {
        return call(node, REPORT, FOR_A_READ, limit).thenApply(Report::decode);
    }

    /** Asks all at once, and waits for each to answer or fail. Every future is done. */
    Map<RaftPeer, CompletableFuture<Report>> poll(Collection<RaftPeer> nodes, Duration limit) {
        Map<RaftPeer, CompletableFuture<Report>> reports = new HashMap<>();
        nodes.forEach(node -> reports.put(node, report(node, limit)));
        reports.values().forEach(Wire::await);
        return reports;
    }

    /** The answers of a {@link #poll}. */
    static List<Report> answers(Map<RaftPeer, CompletableFuture<Report>> poll) {
        return poll.values().stream()
                .filter(report -> !report.isCompletedExceptionally())
                .map(CompletableFuture::join)
                .toList();
    }

    CompletableFuture<byte[]> change(RaftPeer leader, byte[] change) {
        return call(leader, CHANGE, ByteString.copyFrom(change), PATIENT);
    }

    /** One of Ratis's own calls, which it makes on a thread that may wait. */
    <Q extends Message, A> A callAndWait(MethodDescriptor<Q, A> method, Q request) throws IOException {
        RaftPeerId id = RaftPeerId.valueOf(Stamps.head(request).getReplyId());
        RaftPeer node = raft.member(id);
        if (node == null) {
            throw new IOException("node " + id + " is not a member");
        }
        return IOUtils.getFromFuture(send(node, method, request, USUAL), method::getFullMethodName);
    }

    @Override
    public void close() {
        closed = true;
        channels.values().forEach(ManagedChannel::shutdownNow);
    }

    private CompletableFuture<RaftClientReply> submit(RaftPeer node, RaftClientRequest request, Duration limit) {
        return send(
                        node,
                        RaftClientProtocolServiceGrpc.getUnorderedMethod(),
                        ClientProtoUtils.toRaftClientRequestProto(request),
                        limit)
                .thenApply(ClientProtoUtils::toRaftClientReply);
    }

    private CompletableFuture<byte[]> call(
            RaftPeer node,
            MethodDescriptor<RaftClientRequestProto, BytesValue> method,
            ByteString bytes,
            Duration limit) {
        return send(node, method, ClientProtoUtils.toRaftClientRequestProto(question(node, bytes)), limit)
                .thenApply(reply -> reply.getValue().toByteArray());
    }

    private RaftClientRequest question(RaftPeer node, ByteString bytes) {
        return request(node, RaftClientRequest.staleReadRequestType(0), bytes);
    }

    private RaftClientRequest request(RaftPeer node, RaftClientRequest.Type type, ByteString bytes) {
        return RaftClientRequest.newBuilder()
                .setClientId(raft.client())
                .setServerId(node.getId())
                .setGroupId(RaftSetup.GROUP)
                .setCallId(raft.nextCall())
                .setType(type)
                .setMessage(() -> bytes)
                .build();
    }

    /** The future completes on a network thread. */
    private <Q extends Message, A> CompletableFuture<A> send(
            RaftPeer node, MethodDescriptor<Q, A> method, Q request, Duration limit) {
        if (closed) {
            return CompletableFuture.failedFuture(new IOException("this node is stopping"));
        }
        ManagedChannel channel = channels.computeIfAbsent(node.getAddress(), this::connect);
        CompletableFuture<A> reply = new CompletableFuture<>();
        StreamObserver<A> observer = new StreamObserver<>() {
            @Override
            public void onNext(A value) {
                reply.complete(value);
            }

            @Override
            public void onError(Throwable failure) {
                // A new channel tries at once. The old one would back off for minutes, or wait on a dead connection.
                Status.Code code = Status.fromThrowable(failure).getCode();
                if ((code == Status.Code.UNAVAILABLE || code == Status.Code.DEADLINE_EXCEEDED)
                        && channels.remove(node.getAddress(), channel)) {
                    channel.shutdown();
                }
                reply.completeExceptionally(failure);
            }

            @Override
            public void onCompleted() {
                if (!reply.isDone()) {
                    reply.completeExceptionally(new IOException("node " + node.getId() + " gave no answer"));
                }
            }
        };
        CallOptions options = CallOptions.DEFAULT.withDeadlineAfter(limit.toNanos(), TimeUnit.NANOSECONDS);
        // A call made while serving another would otherwise be cancelled with it.
        Context.ROOT.run(
                () -> ClientCalls.asyncUnaryCall(channel.newCall(method, options), stamps.stamp(request), observer));
        return reply;
    }

    private ManagedChannel connect(String address) {
        NettyChannelBuilder channel = NettyChannelBuilder.forTarget("dns:///" + address)
                .proxyDetector(target -> null)
                .disableRetry()
                .directExecutor()
                .maxInboundMessageSize(MAX_REPLY_BYTES);
        return (tls == null ? channel.usePlaintext() : channel.sslContext(tls)).build();
    }

    private static Status await(CompletableFuture<?> call) {
        return call.handle((reply, failure) -> failure == null ? Status.OK : Status.fromThrowable(failure))
                .join();
    }

    private static MethodDescriptor<RaftClientRequestProto, BytesValue> method(String name) {
        return MethodDescriptor.newBuilder(
                        ProtoUtils.marshaller(RaftClientRequestProto.getDefaultInstance()),
                        ProtoUtils.marshaller(BytesValue.getDefaultInstance()))
                .setType(MethodDescriptor.MethodType.UNARY)
                .setFullMethodName(MethodDescriptor.generateFullMethodName(SERVICE, name))
                .build();
    }

    private static ServerCallHandler<RaftClientRequestProto, BytesValue> serve(
            Function<byte[], CompletableFuture<byte[]>> answer) {
        return ServerCalls.asyncUnaryCall((request, reply) -> GrpcUtil.asyncCall(
                reply,
                () -> answer.apply(request.getMessage().getContent().toByteArray()),
                bytes -> BytesValue.of(ByteString.copyFrom(bytes)),
                failure -> {}));
    }
}
