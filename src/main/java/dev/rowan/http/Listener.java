package dev.rowan.http;

import dev.rowan.http.exchange.Budget;
import dev.rowan.http.exchange.Line;
import dev.rowan.http.exchange.Traffic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.List;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.io.ManagedSelector;
import org.eclipse.jetty.io.SocketChannelEndPoint;
import org.eclipse.jetty.io.ssl.SslConnection;
import org.eclipse.jetty.server.AbstractConnectionFactory;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.internal.HttpConnection;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.jspecify.annotations.Nullable;

/** Jetty's connector, over a socket that is bound already, with a {@link Line} for each client. */
final class Listener extends ServerConnector {
    private static final long IDLE_MILLIS = 120_000;

    /** They answer quick requests themselves, so there is one for each core. */
    private static final int SELECTORS =
            Math.min(Runtime.getRuntime().availableProcessors(), HttpServer.MAX_THREADS / 4);

    private final Linger linger;
    private final Arrivals arrivals = new Arrivals();
    private final ServerSocketChannel socket;
    private final Object accepting = new Object();

    Listener(
            Server server,
            HttpConfiguration http,
            ServerSocketChannel socket,
            @Nullable SSLContext tls,
            Linger linger) {
        super(server, 1, SELECTORS, protocols(http, tls));
        this.linger = linger;
        this.socket = socket;
        setIdleTimeout(IDLE_MILLIS);
        getSelectorManager().addEventListener(arrivals);
        try {
            open(socket);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void accept(int acceptor) throws IOException {
        synchronized (accepting) {
            super.accept(acceptor);
        }
    }

    @Override
    protected SocketChannelEndPoint newEndPoint(SocketChannel channel, ManagedSelector selector, SelectionKey key) {
        return new Line(channel, selector, key, this, linger::adopt);
    }

    @Override
    protected void onEndPointOpened(EndPoint end) {
        super.onEndPointOpened(end);
        arrivals.opened(((Line) end).getChannel());
    }

    /** Whether Jetty is still at work on any client's request or reply. */
    boolean hasRequests() {
        return getConnectedEndPoints().stream()
                .map(end -> end.getConnection() instanceof SslConnection tls ? tls.getSslEndPoint() : end)
                .anyMatch(end -> end.getConnection() instanceof HttpConnection http
                        && http.getHttpChannel().getRequest() != null);
    }

    /** Jetty would end TLS in good order, which makes a reply without chunks look whole. */
    @Override
    protected void doStop() throws Exception {
        socket.close();
        // Jetty would interrupt its acceptor, and the JDK then loses a connection that it has just accepted.
        synchronized (accepting) {
            arrivals.close();
        }
        List<EndPoint> ends = List.copyOf(getConnectedEndPoints());
        for (EndPoint end : ends) {
            if (end instanceof Line line && line.resetsOnClose()) {
                line.cut();
            }
        }
        super.doStop();
        // A selector closes only those that it has heard of.
        ends.forEach(EndPoint::close);
    }

    private static ConnectionFactory[] protocols(HttpConfiguration http, @Nullable SSLContext tls) {
        SslContextFactory.Server secure = tls == null ? null : new SslContextFactory.Server();
        if (secure != null) {
            secure.setSslContext(tls);
            // There is one certificate, and a probe may come by address.
            http.addCustomizer(new SecureRequestCustomizer(false));
        }
        return AbstractConnectionFactory.getFactories(secure, new HttpConnectionFactory(http) {
            private final Budget heads = Traffic.heapShare(16);

            @Override
            public Connection newConnection(Connector connector, EndPoint endPoint) {
                return configure(new BoundedConnection(http, connector, endPoint, heads), connector, endPoint);
            }
        });
    }
}
