package dev.rowan.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.rowan.bytes.ByteWriter;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.List;

/** Just enough of HTTP/2 to reach etcd by its own protocol, with a client that costs no more than Rowan's. */
final class Grpc {
    private static final int DATA = 0;
    private static final int HEADERS = 1;
    private static final int SETTINGS = 4;
    private static final int WINDOW_UPDATE = 8;
    private static final int END_STREAM = 1;
    private static final int END_HEADERS = 4;
    private static final int INITIAL_WINDOW_SIZE = 4;
    private static final int WINDOW_BYTES = 1 << 30;

    private Grpc() {}

    /** Opens a connection with windows that a benchmark never uses up. */
    static ByteWriter preface() {
        ByteWriter out = new ByteWriter().append("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
        frame(SETTINGS, 0, 0, new ByteWriter().put(0).put(INITIAL_WINDOW_SIZE).putInt(WINDOW_BYTES), out);
        return frame(WINDOW_UPDATE, 0, 0, new ByteWriter().putInt(WINDOW_BYTES), out);
    }

    /** A call with one message, which is its last unless it streams. */
    static ByteWriter call(int stream, String method, byte[] message, boolean streams, ByteWriter out) {
        List<String> fields = List.of(
                ":method",
                "POST",
                ":scheme",
                "http",
                ":path",
                method,
                ":authority",
                "localhost",
                "content-type",
                "application/grpc");
        ByteWriter headers = new ByteWriter();
        for (int i = 0; i < fields.size(); i += 2) {
            headers.put(0).putText(fields.get(i)).putText(fields.get(i + 1));
        }
        frame(HEADERS, END_HEADERS, stream, headers, out);
        return frame(
                DATA,
                streams ? 0 : END_STREAM,
                stream,
                new ByteWriter().put(0).putInt(message.length).put(message),
                out);
    }

    /** A protobuf message whose fields, from 1 on, are these. */
    static byte[] message(byte[]... fields) {
        ByteWriter out = new ByteWriter();
        for (int i = 0; i < fields.length; i++) {
            out.put((i + 1) << 3 | 2).putSized(fields[i]);
        }
        return out.toArray();
    }

    static byte[] message(String first, String second) {
        return message(first.getBytes(US_ASCII), second.getBytes(US_ASCII));
    }

    /** Reads up to the trailers of a call. */
    static void awaitEnd(DataInputStream in) throws IOException {
        for (boolean ended = false; !ended; ) {
            int lengthAndType = in.readInt();
            ended = (in.readByte() & END_STREAM) != 0 && (lengthAndType & 0xFF) == HEADERS;
            in.skipNBytes(Integer.BYTES + (lengthAndType >>> 8));
        }
    }

    private static ByteWriter frame(int type, int flags, int stream, ByteWriter body, ByteWriter out) {
        return out.putInt(body.size() << 8 | type).put(flags).putInt(stream).put(body.toArray());
    }
}
