package dev.rowan.http;

import dev.rowan.disk.Scratch;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Spool;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Collects a request's body as it arrives, without a thread waiting for it: in memory if there is room, else on disk. */
final class Upload implements ReadListener {
    private static final int MAX_MEMORY_BYTES = 1 << 20;
    private static final int UNDECLARED_MEMORY_BYTES = 16 * 1024;
    private static final ThreadLocal<byte[]> BUFFER = ThreadLocal.withInitial(() -> new byte[32 * 1024]);

    /** How much may be sent, what to say past that, and the disk space that such bodies share. */
    record Limit(long bytes, Supplier<Refusal> refusal, Budget disk) {}

    private final Exchange exchange;
    private final Limit limit;
    private final @Nullable MessageDigest digest;
    private final Consumer<Spool> next;
    private final int memoryBytes;
    private final Spool spool;
    private Budget.@Nullable Share disk;
    private boolean over;

    private Upload(
            Exchange exchange, Scratch scratch, Limit limit, @Nullable MessageDigest digest, Consumer<Spool> next) {
        this.exchange = exchange;
        this.limit = limit;
        this.digest = digest;
        this.next = next;
        long declared = exchange.request().getContentLengthLong();
        if (declared > limit.bytes) {
            throw limit.refusal.get();
        }
        int wanted = declared < 0 ? UNDECLARED_MEMORY_BYTES : declared > MAX_MEMORY_BYTES ? 0 : (int) declared;
        this.memoryBytes = exchange.hold(exchange.traffic().arriving.share()).tryResize(wanted) ? wanted : 0;
        this.spool = exchange.hold(new Spool(scratch, memoryBytes));
    }

    /** Goes on with the whole body, which the exchange holds. The digest, if any, has seen it by then. */
    static void receive(
            Exchange exchange, Scratch scratch, Limit limit, @Nullable MessageDigest digest, Consumer<Spool> next) {
        Upload upload = new Upload(exchange, scratch, limit, digest, next);
        exchange.detach(() -> {
            try {
                exchange.request().getInputStream().setReadListener(upload);
            } catch (IOException e) {
                exchange.abort();
            }
        });
    }

    @Override
    public void onDataAvailable() throws IOException {
        byte[] buffer = BUFFER.get();
        ServletInputStream in = over ? null : exchange.request().getInputStream();
        for (int count; in != null && !over && in.isReady() && (count = in.read(buffer)) >= 0; ) {
            try {
                append(buffer, count);
            } catch (RuntimeException e) {
                over = true;
                exchange.fail(e);
            }
        }
    }

    @Override
    public void onAllDataRead() {
        if (!over) {
            over = true;
            exchange.step(() -> next.accept(spool));
        }
    }

    @Override
    public void onError(Throwable failure) {
        if (!over) {
            over = true;
            exchange.fail(
                    exchange.traffic().isStopping()
                            ? Problems.stopping()
                            : new Refusal(Code.MALFORMED, "the body did not arrive whole; nothing was applied"));
        }
    }

    private void append(byte[] buffer, int count) {
        if (exchange.traffic().isStopping()) {
            throw Problems.stopping();
        }
        long size = spool.size() + count;
        if (size > limit.bytes) {
            throw limit.refusal.get();
        }
        if (size > memoryBytes) {
            disk = disk == null ? exchange.hold(limit.disk.share()) : disk;
            if (!disk.tryResize(size)) {
                throw Problems.busy("large uploads");
            }
        }
        spool.append(buffer, 0, count);
        if (digest != null) {
            digest.update(buffer, 0, count);
        }
    }
}
