package dev.rowan.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.http.HttpTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A reply's body, which fails after a silence. The JDK's own stream waits for ever: its timeout ends with the headers. */
final class Incoming extends InputStream implements Flow.Subscriber<List<ByteBuffer>> {
    /** Some bytes or, without any, the end. */
    private record Arrival(
            @Nullable List<ByteBuffer> bytes, @Nullable Throwable failure) {}

    private final Duration patience;
    private final CompletableFuture<Flow.Subscription> subscription = new CompletableFuture<>();
    private final BlockingQueue<Arrival> arrivals = new LinkedBlockingQueue<>();
    private final Deque<ByteBuffer> unread = new ArrayDeque<>();
    private boolean ended;

    Incoming(Duration patience) {
        this.patience = patience;
    }

    static HttpTimeoutException silence(Duration patience) {
        return new HttpTimeoutException("the server was silent for " + patience.toSeconds() + " s (--timeout)");
    }

    @Override
    public void onSubscribe(Flow.Subscription given) {
        subscription.complete(given);
        given.request(2);
    }

    @Override
    public void onNext(List<ByteBuffer> bytes) {
        arrivals.add(new Arrival(bytes, null));
    }

    @Override
    public void onError(Throwable failure) {
        arrivals.add(new Arrival(null, failure));
    }

    @Override
    public void onComplete() {
        arrivals.add(new Arrival(null, null));
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        while (unread.isEmpty() && !ended && length > 0) {
            await();
        }
        ByteBuffer next = unread.peek();
        if (next == null) {
            return length == 0 ? 0 : -1;
        }
        int count = Math.min(length, next.remaining());
        next.get(into, offset, count);
        if (!next.hasRemaining()) {
            unread.remove();
        }
        return count;
    }

    @Override
    public void close() {
        if (subscription.isDone()) {
            subscription.join().cancel();
        }
    }

    private void await() throws IOException {
        Arrival arrival;
        try {
            arrival = arrivals.poll(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        if (arrival == null) {
            throw silence(patience);
        }
        if (arrival.failure != null) {
            throw new IOException("the reply was cut off; see the server's log", arrival.failure);
        }
        ended = arrival.bytes == null;
        if (arrival.bytes != null) {
            arrival.bytes.stream().filter(ByteBuffer::hasRemaining).forEach(unread::add);
            subscription.join().request(1);
        }
    }
}
