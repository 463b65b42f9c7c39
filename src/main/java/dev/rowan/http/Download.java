package dev.rowan.http;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.transfer.Feed;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Sends a long reply a chunk at a time, whenever its reader has room. A stalled reader costs a chunk, not a thread. */
final class Download implements WriteListener {
    private static final int CHUNK_BYTES = 60 * 1024;

    private final Exchange exchange;
    private final Reply reply;
    private final Budget.Share memory;
    private final boolean headersOnly;
    private ByteWriter chunk;
    private @Nullable ServletOutputStream out;
    private boolean more;
    private boolean chunkSent;
    private boolean flushed;

    /** The reply's body is the first chunk. Refuses if there is no memory for one more waiting reply. */
    Download(Exchange exchange, Reply reply, boolean more) {
        this.exchange = exchange;
        this.reply = reply;
        this.chunk = reply.body;
        this.more = more;
        this.headersOnly = exchange.request().getMethod().equals("HEAD");
        this.memory = exchange.hold(exchange.traffic().streaming.share());
        // A write has happened, so it cannot be called not applied. Its reply is cut off instead, below.
        if (!claimMemory() && !exchange.route().writes()) {
            throw Problems.busy("long replies");
        }
    }

    /** Appends about a chunk, and returns whether the feed has more. */
    static boolean fill(Feed feed, ByteWriter chunk) {
        boolean more = true;
        while (more && chunk.size() < CHUNK_BYTES) {
            more = feed.writeNext(chunk);
        }
        return more;
    }

    void start(HttpServletResponse response) {
        try {
            frame(response);
            out = response.getOutputStream();
            out.setWriteListener(this);
        } catch (IOException e) {
            exchange.abort();
        }
    }

    @Override
    public synchronized void onWritePossible() throws IOException {
        ServletOutputStream stream = requireNonNull(out);
        // Jetty owns the chunk until it is ready again.
        while (stream.isReady()) {
            if (flushed) {
                end();
                return;
            }
            if (headersOnly || (chunkSent && !more)) {
                flushed = true;
                stream.flush();
                continue;
            }
            try {
                if (chunkSent) {
                    chunk = chunk.array().length > 4 * CHUNK_BYTES ? new ByteWriter(CHUNK_BYTES) : chunk.clear();
                    more = fill(requireNonNull(reply.rest), chunk);
                }
                if (!claimMemory()) {
                    throw Problems.busy("long replies");
                }
            } catch (RuntimeException e) {
                exchange.fail(e);
                return;
            }
            chunkSent = true;
            stream.write(chunk.array(), 0, chunk.size());
        }
    }

    @Override
    public synchronized void onError(Throwable clientGone) {
        more = false;
        exchange.abort();
    }

    /** Gives the client a way to tell the whole reply from its start. Jetty has none unless the connection is kept. */
    private void frame(HttpServletResponse response) throws IOException {
        if (!more) {
            response.setContentLength(chunk.size());
        } else if (response.containsHeader("Content-Length")) {
            return;
        } else if (exchange.request().getProtocol().equals("HTTP/1.1")) {
            response.setHeader("Transfer-Encoding", "chunked");
        } else {
            exchange.line().resetOnClose(true);
        }
    }

    private void end() throws IOException {
        if (exchange.line().resetsOnClose()) {
            exchange.line().resetOnClose(false);
        }
        exchange.finish();
    }

    private boolean claimMemory() {
        return memory.tryResize((long) chunk.array().length + reply.heldBytes);
    }
}
