package dev.rowan.http;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import dev.rowan.engine.TestEngine;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.channels.ServerSocketChannel;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArrivalsTest {
    private static final int CLIENTS = 4;

    /** Jetty and the JDK each have moments at which a new connection is left open. A busy machine meets them soon. */
    @Test
    void aServerThatClosesAmidNewConnectionsLeavesNoneOpen() throws Exception {
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        try (TestEngine db = new TestEngine()) {
            for (int round = 0; round < 25 * Seeds.rounds(); round++) {
                ServerSocketChannel socket = ServerSocketChannel.open().bind(new InetSocketAddress("127.0.0.1", 0));
                int port = socket.socket().getLocalPort();
                HttpServer server =
                        new HttpServer(socket, null, new Access(null, null, "127.0.0.1"), db.engine, new Metrics());
                CountDownLatch answered = new CountDownLatch(CLIENTS);
                List<Future<Boolean>> leftWaiting = IntStream.range(0, CLIENTS)
                        .mapToObj(client -> clients.submit(() -> isLeftWaiting(port, socket, answered)))
                        .toList();
                answered.await(1, TimeUnit.MINUTES);

                server.close();

                for (Future<Boolean> client : leftWaiting) {
                    assertThat(client.get()).as("a client is left waiting").isFalse();
                }
            }
        } finally {
            clients.shutdownNow();
        }
    }

    private static boolean isLeftWaiting(int port, ServerSocketChannel listening, CountDownLatch answered) {
        for (int left = 2_000; left > 0 && listening.isOpen(); left--) {
            try (Socket client = new Socket("127.0.0.1", port)) {
                client.setSoTimeout(60_000);
                client.getOutputStream().write("GET /healthz HTTP/1.0\r\n\r\n".getBytes(US_ASCII));
                client.getInputStream().readAllBytes();
                answered.countDown();
            } catch (SocketTimeoutException silent) {
                return true;
            } catch (IOException cutOff) {
                // As it may be, by a server that closes.
            }
        }
        return false;
    }
}
