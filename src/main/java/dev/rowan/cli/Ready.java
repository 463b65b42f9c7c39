package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A health check for an image that has nothing but Java. It takes the same variables as the server that it asks. */
@Command(name = "ready", description = "Exit with 0 if the server on this machine accepts writes, and else with 1.")
final class Ready implements Runnable {
    private static final int TIMEOUT_MILLIS = 5_000;

    @Option(names = "--host", paramLabel = "HOST", description = "As for serve.")
    private String host = "127.0.0.1";

    @Option(names = "--port", paramLabel = "PORT", converter = Values.Port.class, description = "As for serve.")
    private int port = 8080;

    @Option(
            names = "--tls-cert",
            paramLabel = "FILE",
            description = "As for serve: the certificate to expect, whatever names it has.")
    private @Nullable Path certificate;

    @Override
    public void run() {
        try (Socket socket = certificate == null
                ? new Socket()
                : Pem.clientContext(certificate).getSocketFactory().createSocket()) {
            InetAddress address = InetAddress.getByName(host);
            socket.connect(
                    new InetSocketAddress(
                            address.isAnyLocalAddress() ? InetAddress.getLoopbackAddress() : address, port),
                    TIMEOUT_MILLIS);
            socket.setSoTimeout(TIMEOUT_MILLIS);
            socket.getOutputStream().write("GET /readyz HTTP/1.0\r\n\r\n".getBytes(UTF_8));
            String reply = new String(socket.getInputStream().readAllBytes(), UTF_8).strip();
            if (!reply.startsWith("HTTP/1.1 200")) {
                throw new Failure("not ready: " + Logs.printable(reply.substring(reply.lastIndexOf('\n') + 1)));
            }
        } catch (IOException e) {
            throw new Failure("reach port " + port, e);
        }
    }
}
