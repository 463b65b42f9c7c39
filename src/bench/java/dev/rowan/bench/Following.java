package dev.rowan.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.rowan.bytes.ByteWriter;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/** What recording changes costs, how soon they reach their readers, and how many readers fit. */
final class Following {
    private static final String TABLE = "/v1/tables/recorded";
    private static final int READERS = 100;
    private static final int CROWD = Integer.getInteger("bench.streams", 5_000);
    private static final int WRITES_PER_SECOND = 100;
    private static final byte[] STREAM =
            "GET /v1/changes?table=recorded HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\n\r\n"
                    .getBytes(US_ASCII);

    private Following() {}

    /** Changes are kept for a second only, so that the cost of trimming them counts too. */
    static void cost(Lab lab) throws Exception {
        Server rowan = recording(Server.rowan(lab), 1);
        Results results = new Results();
        String row = "{\"username\":\"user54321\",\"email\":\"person54321@example.com\"}";
        Map<String, Load> single = new LinkedHashMap<>();
        Map<String, Load> arrays = new LinkedHashMap<>();
        for (String table : List.of(TABLE, Server.TABLE)) {
            String side = table.equals(TABLE) ? "Recorded" : "Not recorded";
            single.put(side, Load.inserts(lab, rowan, table).storing(() -> rowan.count(table)));
            arrays.put(
                    side,
                    Load.posts(lab, rowan, table + "/rows", "'[' .. string.rep('" + row + ",', 99) .. '" + row + "]'"));
        }
        Load.inserts(lab, rowan, TABLE).run(64, Load.JVM_WARM_UP_SECONDS);
        Load.compare(results, "Insert, 64 connections", 64, true, single);
        Load.compare(results, "Insert 100 rows, 8 connections", 8, true, arrays);
        results.print();
    }

    static void delivery(Lab lab) throws Exception {
        Results results = new Results();
        try (Side rowan = Side.ofRowan(recording(Server.rowan(lab), 3_600), READERS);
                Side etcd = Side.ofEtcd(Server.etcd(lab, 1).get(0))) {
            // Faster than in the measurement, so that the code of a single write is compiled too.
            for (long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(Load.JVM_WARM_UP_SECONDS);
                    System.nanoTime() < end; ) {
                rowan.write(200, 1_000);
            }
            etcd.write(200, WRITES_PER_SECOND);
            for (int round = 0; round < Lab.ROUNDS; round++) {
                rowan.write(Load.SECONDS * WRITES_PER_SECOND, WRITES_PER_SECOND)
                        .report(results, "100 readers", "Rowan");
                etcd.write(Load.SECONDS * WRITES_PER_SECOND, WRITES_PER_SECOND).report(results, "100 readers", "etcd");
            }
        }
        results.print();
    }

    static void crowd(Lab lab) throws Exception {
        Server server =
                recording(Server.rowan(lab, lab.newPath("rowan"), "256m").ready("/readyz"), 3_600);
        Results results = new Results();
        double before = liveMebibytes(lab, server);
        try (Side rowan = Side.ofRowan(server, CROWD)) {
            rowan.write(10, 4);
            rowan.write(20, 4).report(results, CROWD + " streams", "Rowan");
            double heap = liveMebibytes(lab, server);
            results.add("Live heap (MiB)", "Rowan", heap);
            results.add("Live heap for each stream (KiB)", "Rowan", (heap - before) * 1024 / CROWD);
            results.add("Peak resident (MiB)", "Rowan", server.peakResidentMebibytes());
        }
        results.print();
    }

    private static Server recording(Server rowan, int keepSeconds) throws Exception {
        rowan.call("POST", "/v1/tables", """
                {"name": "recorded", "key": ["id"], "changes": {"keepSeconds": %d}, "columns": [{"name": "id", "type": "integer"},
                {"name": "username", "type": "text"}, {"name": "email", "type": "text"}]}""".formatted(keepSeconds));
        return rowan;
    }

    private static double liveMebibytes(Lab lab, Server server) throws Exception {
        String jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        String classes = lab.run(List.of(jcmd, "" + server.process().pid(), "GC.class_histogram"));
        return Long.parseLong(classes.replaceFirst("(?s).*Total\\s+\\d+\\s+(\\d+).*", "$1")) / (double) (1 << 20);
    }

    /** When each write was sent and answered, and when it arrived where. */
    private record Timings(long[] sent, long[] answered, Audience.Stretch arrivals) {
        void report(Results results, String measure, String side) {
            long[] fromSent = sorted(write -> sent[write]);
            long[] fromAnswer = sorted(write -> answered[write]);
            results.add(measure + ": from sending a write, median (ms)", side, fromSent[fromSent.length / 2] / 1e6);
            results.add(measure + ": from sending a write, p99 (ms)", side, fromSent[fromSent.length * 99 / 100] / 1e6);
            results.add(measure + ": from its reply, p99 (ms)", side, fromAnswer[fromAnswer.length * 99 / 100] / 1e6);
        }

        private long[] sorted(IntToLongFunction start) {
            long[] delays = IntStream.range(0, arrivals.writes().length)
                    .mapToLong(i -> arrivals.nanos()[i] - start.applyAsLong(arrivals.writes()[i]))
                    .toArray();
            Arrays.sort(delays);
            return delays;
        }
    }

    /** A server's readers, and one client that writes by the same protocol. */
    private static final class Side implements AutoCloseable {
        private final Audience audience;
        private final Socket socket;
        private final DataInputStream in;
        private final boolean isEtcd;
        private int written;

        private Side(Server server, byte[] request, int readers, boolean isEtcd) throws IOException {
            InetSocketAddress address =
                    new InetSocketAddress("127.0.0.1", URI.create(server.url()).getPort());
            this.audience = new Audience(address, request, readers);
            this.socket = new Socket(address.getAddress(), address.getPort());
            this.in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
            this.isEtcd = isEtcd;
            socket.setTcpNoDelay(true);
        }

        static Side ofRowan(Server server, int readers) throws IOException {
            return new Side(server, STREAM, readers, false);
        }

        static Side ofEtcd(Server server) throws Exception {
            byte[] watch = Grpc.message(Grpc.message("k", "l"));
            Side side = new Side(
                    server,
                    Grpc.call(1, "/etcdserverpb.Watch/Watch", watch, true, Grpc.preface())
                            .toArray(),
                    READERS,
                    true);
            side.socket.getOutputStream().write(Grpc.preface().toArray());
            // Its first bytes do not yet mean that a watch is in place.
            Thread.sleep(1_000);
            return side;
        }

        Timings write(int writes, int perSecond) throws Exception {
            long[] sent = new long[writes];
            long[] answered = new long[writes];
            audience.expect(written, writes);
            long start = System.nanoTime();
            for (int i = 0; i < writes; i++, written++) {
                byte[] request = isEtcd ? put() : insert();
                LockSupport.parkNanos(start + i * 1_000_000_000L / perSecond - System.nanoTime());
                sent[i] = System.nanoTime();
                socket.getOutputStream().write(request);
                awaitReply();
                answered[i] = System.nanoTime();
            }
            return new Timings(sent, answered, audience.await());
        }

        @Override
        public void close() throws IOException, InterruptedException {
            socket.close();
            audience.close();
        }

        private byte[] put() {
            byte[] message = Grpc.message("k" + written, Audience.mark(written) + "," + Rows.email(written));
            return Grpc.call(2 * written + 1, "/etcdserverpb.KV/Put", message, false, new ByteWriter())
                    .toArray();
        }

        private byte[] insert() {
            String row = "{\"username\":\"" + Audience.mark(written) + "\",\"email\":\"" + Rows.email(written) + "\"}";
            return ("POST " + TABLE + "/rows HTTP/1.1\r\nHost: localhost\r\nContent-Length: " + row.length()
                            + "\r\n\r\n" + row)
                    .getBytes(US_ASCII);
        }

        /** Whether the write was applied shows in its arrival. Rowan's reply ends with its row's line. */
        private void awaitReply() throws IOException {
            if (isEtcd) {
                Grpc.awaitEnd(in);
                return;
            }
            for (int last = 0, next; (next = in.readByte()) != '\n' || last != '}'; ) {
                last = next;
            }
        }
    }
}
