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
        if (!more) {
            response.setContentLength(chunk.size());
        }
        try {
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
            if (chunkSent && (!more || headersOnly)) {
                exchange.finish();
                return;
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

    private boolean claimMemory() {
        return memory.tryResize((long) chunk.array().length + reply.heldBytes);
    }
}
