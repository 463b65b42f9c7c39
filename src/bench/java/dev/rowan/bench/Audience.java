package dev.rowan.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Readers of a feed, each on a connection of its own and all on one thread. They know no protocol: they look for the
 * {@link #mark} that each write carries, and note when it came.
 */
final class Audience implements AutoCloseable {
    private static final byte[] LEAD = "seq=".getBytes(US_ASCII);
    private static final int DIGITS = 7;

    /** How far one reader is. */
    private static final class Reader {
        int matched;
        int number;
        int last = -1;
    }

    final int size;

    private final Selector selector = Selector.open();
    private final Thread thread = new Thread(this::listen, "audience");
    private final AtomicInteger arrivals = new AtomicInteger();
    private volatile Stretch stretch = new Stretch(0, new int[0], new long[0]);
    private volatile boolean closed;
    private volatile boolean hasGap;

    /** Each arrival's write, counted from the first, and its time. */
    record Stretch(int first, int[] writes, long[] nanos) {}

    /** Returns once the server has answered every request with something. */
    Audience(InetSocketAddress server, byte[] request, int size) throws IOException {
        this.size = size;
        for (int i = 0; i < size; i++) {
            SocketChannel channel = SocketChannel.open(server);
            channel.write(ByteBuffer.wrap(request));
            channel.read(ByteBuffer.allocate(1));
            channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, new Reader());
        }
        thread.start();
    }

    static String mark(int write) {
        return String.format(Locale.ROOT, "seq=%07d", write);
    }

    void expect(int first, int writes) {
        stretch = new Stretch(first, new int[writes * size], new long[writes * size]);
        arrivals.set(0);
    }

    /** Waits until every reader has had every write, once and in order. */
    Stretch await() throws Exception {
        Lab.await(() -> hasGap || arrivals.get() == stretch.writes.length);
        Lab.check(!hasGap, "a reader missed a write, or lost its connection");
        return stretch;
    }

    @Override
    public void close() throws IOException, InterruptedException {
        closed = true;
        selector.wakeup();
        thread.join();
        for (SelectionKey key : selector.keys()) {
            key.channel().close();
        }
        selector.close();
    }

    private void listen() {
        ByteBuffer buffer = ByteBuffer.allocateDirect(64 << 10);
        try {
            while (!closed && !hasGap) {
                selector.select();
                for (SelectionKey key : selector.selectedKeys()) {
                    hasGap |= ((SocketChannel) key.channel()).read(buffer.clear()) < 0;
                    scan((Reader) key.attachment(), buffer.flip(), System.nanoTime());
                }
                selector.selectedKeys().clear();
            }
        } catch (IOException e) {
            hasGap = true;
            throw new UncheckedIOException(e);
        }
    }

    private void scan(Reader reader, ByteBuffer bytes, long nanos) {
        while (bytes.hasRemaining()) {
            byte next = bytes.get();
            if (reader.matched < LEAD.length) {
                reader.matched = next == LEAD[reader.matched] ? reader.matched + 1 : next == LEAD[0] ? 1 : 0;
                reader.number = 0;
                continue;
            }
            reader.number = 10 * reader.number + next - '0';
            if (++reader.matched == LEAD.length + DIGITS) {
                reader.matched = 0;
                arrive(reader, nanos);
            }
        }
    }

    private void arrive(Reader reader, long nanos) {
        hasGap |= reader.last >= 0 && reader.number != reader.last + 1;
        reader.last = reader.number;
        Stretch now = stretch;
        int index = arrivals.get();
        if (index < now.writes.length) {
            now.writes[index] = reader.number - now.first;
            now.nanos[index] = nanos;
            arrivals.incrementAndGet();
        }
    }
}
