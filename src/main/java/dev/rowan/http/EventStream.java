package dev.rowan.http;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.feed.Subscription;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Feed;

/**
 * Changes as server-sent events. A position event tells the reader's own position, in line with the changes, so it can
 * never overtake one.
 */
final class EventStream implements Feed, Follower.Frame {
    static final String CONTENT_TYPE = "text/event-stream";

    static final long POSITION_MILLIS = 15_000;

    private final Exchange exchange;
    private final Follower follower;
    private volatile boolean positionIsDue;

    EventStream(Exchange exchange, Follower follower) {
        this.exchange = exchange;
        this.follower = follower;
    }

    /** It tells its position at once, and then every so often. */
    void start(long positionMillis) {
        follower.every(positionMillis, () -> positionIsDue = true);
        Reply reply = Reply.stream(200, CONTENT_TYPE, this)
                .live()
                .with("Cache-Control", "no-store")
                // Otherwise nginx keeps events back until they fill a buffer.
                .with("X-Accel-Buffering", "no");
        position(reply.body);
        exchange.reply(reply);
    }

    /** The stream just ends on a refusal, as the client's next request gets that with its status. */
    @Override
    public boolean writeNext(ByteWriter out) {
        follower.pauseAfterRead();
        try {
            if (follower.read(this, out) == Subscription.Progress.ENDED) {
                return false;
            }
        } catch (Refusal refusal) {
            out.append(": ").append(refusal.code().label()).append("\n\n");
            return false;
        }
        if (positionIsDue) {
            positionIsDue = false;
            position(out);
        }
        return true;
    }

    @Override
    public void open(String position, ByteWriter out) {
        out.append("id: ").append(position).append("\ndata: ");
    }

    @Override
    public void close(ByteWriter out) {
        out.append("\n\n");
    }

    private void position(ByteWriter out) {
        String position = follower.position();
        open(position, out.append("event: position\n"));
        close(out.append("{\"position\":\"").append(position).append("\"}"));
    }
}
