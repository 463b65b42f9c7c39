package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Stands before one node's Raft port on loopback, and fails the connections of any caller as it is told to. */
final class PeerProxy implements AutoCloseable {
    private static final Pattern NODE = Pattern.compile("node-\\d");

    private final ServerSocket listener;
    private final String node;
    private final int target;
    private final Function<String, Network.Fault> faultFor;

    PeerProxy(String node, int target, Function<String, Network.Fault> faultFor) throws IOException {
        this.listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
        this.node = node;
        this.target = target;
        this.faultFor = faultFor;
        background(this::accept);
    }

    int port() {
        return listener.getLocalPort();
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    private Void accept() throws IOException {
        while (true) {
            Socket caller = listener.accept();
            background(() -> {
                try (caller;
                        Socket callee = new Socket(InetAddress.getLoopbackAddress(), target)) {
                    AtomicReference<String> sender = new AtomicReference<>();
                    background(() -> pump(callee, caller, sender));
                    return pump(caller, callee, sender);
                }
            });
        }
    }

    /** A Raft request names its sender first. */
    private Void pump(Socket from, Socket to, AtomicReference<String> sender) throws IOException, InterruptedException {
        try (from;
                to) {
            to.setTcpNoDelay(true);
            byte[] bytes = new byte[1 << 16];

            for (int count; (count = from.getInputStream().read(bytes)) > 0; ) {
                if (sender.get() == null) {
                    NODE.matcher(new String(bytes, 0, count, ISO_8859_1))
                            .results()
                            .map(MatchResult::group)
                            .filter(id -> !id.equals(node))
                            .findFirst()
                            .ifPresent(sender::set);
                }
                for (Network.Fault fault; (fault = faultFor.apply(sender.get())) != null; Thread.sleep(10)) {
                    if (fault == Network.Fault.REJECTED) {
                        return null;
                    }
                }
                to.getOutputStream().write(bytes, 0, count);
            }
            return null;
        }
    }

    /** A closed socket is how each of these ends. */
    private static void background(Callable<Void> work) {
        Thread thread = new Thread(new FutureTask<>(work));
        thread.setDaemon(true);
        thread.start();
    }
}
