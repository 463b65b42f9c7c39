package dev.rowan.engine;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Header;
import java.util.concurrent.TimeUnit;
import org.apiguardian.api.API;

/**
 * Names one committed state of a {@link History}, alike on every node. Two copies of a directory that go separate ways
 * reach the same numbers at different times, so the pair tells their states apart.
 *
 * @param micros when it was made, since 1970; 0 before the first {@link Timed} command
 */
@API(status = API.Status.INTERNAL)
public record Commit(long sequence, long micros) {
    /** A clock that is further behind than this has been put right, and is believed. */
    private static final long MOST_SKEW_MICROS = TimeUnit.HOURS.toMicros(1);

    static Commit of(Header header) {
        return new Commit(header.sequence(), header.commitMicros());
    }

    public static Commit decode(ByteReader in) {
        return new Commit(in.getVarint(), in.getLong());
    }

    /** The time of the commit that follows one at a time: its command's clock reading, or 0 for none, made to rise. */
    static long microsAfter(long last, long reading) {
        if (reading == 0) {
            return last == 0 ? 0 : last + 1;
        }
        return last - reading > MOST_SKEW_MICROS ? reading : Math.max(reading, last + 1);
    }

    /** Whether this is the other, or comes after it. */
    public boolean includes(Commit other) {
        return sequence >= other.sequence || isSameAs(other);
    }

    /** A replica's {@link Mark} raises the number of a state, and leaves its time. */
    public boolean isSameAs(Commit other) {
        return micros == other.micros && (micros != 0 || sequence == other.sequence);
    }

    public ByteWriter encode(ByteWriter out) {
        return out.putVarint(sequence).putLong(micros);
    }
}
