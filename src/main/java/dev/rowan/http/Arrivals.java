package dev.rowan.http;

import java.nio.channels.SelectableChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.io.SelectorManager;
import org.eclipse.jetty.util.IO;

/** The connections that are accepted and have no endpoint yet. When Jetty stops, it leaves those open. */
final class Arrivals implements SelectorManager.AcceptListener, AutoCloseable {
    private final Set<SelectableChannel> channels = ConcurrentHashMap.newKeySet();
    private volatile boolean closed;

    @Override
    public void onAccepting(SelectableChannel channel) {
        channels.add(channel);
        if (closed) {
            IO.close(channel);
        }
    }

    /** Jetty's own event for this comes before the connection has an endpoint. */
    void opened(SelectableChannel channel) {
        channels.remove(channel);
        if (closed) {
            IO.close(channel);
        }
    }

    @Override
    public void onAcceptFailed(SelectableChannel channel, Throwable cause) {
        channels.remove(channel);
    }

    @Override
    public void close() {
        closed = true;
        channels.forEach(IO::close);
    }
}
