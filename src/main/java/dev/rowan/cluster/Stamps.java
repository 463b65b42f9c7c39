package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.bytes.MalformedBytesException;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.apache.ratis.proto.RaftProtos.RaftGroupIdProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;
import org.apache.ratis.thirdparty.com.google.protobuf.Descriptors.FieldDescriptor;
import org.apache.ratis.thirdparty.com.google.protobuf.Message;
import org.apache.ratis.thirdparty.com.google.protobuf.UnknownFieldSet;
import org.jspecify.annotations.Nullable;

/**
 * Puts this node's {@link Identity} on the requests that it sends, with proof that it knows the cluster's secret. Ratis
 * has no place for either, so they travel in a protobuf field that the first release skips. Thread-safe.
 */
final class Stamps {
    private static final int FIELD = 1_000;
    private static final String ALGORITHM = "HmacSHA256";

    /** Stands in for the group's id once the first release must stay out, which then refuses the request by itself. */
    private static final RaftGroupIdProto CLOSED_GROUP = RaftGroupIdProto.newBuilder()
            .setId(ByteString.copyFrom(new byte[16]))
            .build();

    private static final RaftGroupIdProto GROUP =
            RaftGroupIdProto.newBuilder().setId(RaftSetup.GROUP.toByteString()).build();

    /** What a request says of its sender. */
    record Stamp(String node, Identity identity, boolean proven) {}

    private final Raft raft;
    private final SecretKeySpec key;
    private final byte[] expectedProof;
    private final Map<ByteString, byte[]> proofs = new ConcurrentHashMap<>();

    Stamps(Raft raft, String secret) {
        this.raft = raft;
        this.key = new SecretKeySpec(("rowan peer " + secret).getBytes(UTF_8), ALGORITHM);
        this.expectedProof = proofFor(ByteString.copyFromUtf8(raft.self()));
    }

    <T extends Message> T stamp(T request) {
        Identity own = raft.identity();
        RaftRpcRequestProto.Builder head = head(request).toBuilder();
        ByteWriter stamp = new ByteWriter()
                .putSized(proofs.computeIfAbsent(head.getReplyId(), this::proofFor))
                .putText(raft.self());
        UnknownFieldSet.Field field = UnknownFieldSet.Field.newBuilder()
                .addLengthDelimited(ByteString.copyFrom(own.encode(stamp).toArray()))
                .build();
        head.setUnknownFields(
                UnknownFieldSet.newBuilder().addField(FIELD, field).build());
        return withHead(request, own.isPastFirstFormat() ? head.setRaftGroupId(CLOSED_GROUP) : head);
    }

    /** Null for a request of the first release, or of a stranger. */
    @Nullable
    Stamp read(Message request) {
        List<ByteString> found =
                head(request).getUnknownFields().getField(FIELD).getLengthDelimitedList();
        if (found.isEmpty()) {
            return null;
        }
        try {
            ByteReader in = new ByteReader(found.get(0).toByteArray());
            boolean proven = MessageDigest.isEqual(in.getSized(), expectedProof);
            return new Stamp(in.getText(), Identity.decode(in), proven);
        } catch (MalformedBytesException e) {
            return null;
        }
    }

    /** A stamped request as Ratis expects it. */
    static <T extends Message> T forRatis(T request) {
        return withHead(request, head(request).toBuilder().setRaftGroupId(GROUP));
    }

    static RaftRpcRequestProto head(Message request) {
        return (RaftRpcRequestProto) request.getField(headField(request));
    }

    @SuppressWarnings("unchecked") // A message's builder builds its type.
    private static <T extends Message> T withHead(T request, RaftRpcRequestProto.Builder head) {
        return (T)
                request.toBuilder().setField(headField(request), head.build()).build();
    }

    /** Every request of Ratis's starts with its sender, its receiver and its group. */
    private static FieldDescriptor headField(Message request) {
        return request.getDescriptorForType().findFieldByNumber(1);
    }

    /** Good for one receiver, so that whoever takes a dead node's port learns nothing that the others accept. */
    private byte[] proofFor(ByteString receiver) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(key);
            return mac.doFinal(receiver.toByteArray());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
