package dev.rowan.engine;

import java.util.function.LongConsumer;
import org.apiguardian.api.API;

/**
 * Whom a job or a receipt belongs to.
 *
 * @param id one line of text that stands for a key, a user or an address
 * @param limited whether it may have only a few jobs at a time
 * @param worked is told for how many nanoseconds a job has been choosing its rows, and throws if that is too long
 */
@API(status = API.Status.INTERNAL)
public record Owner(String id, boolean limited, LongConsumer worked) {
    /** The server's own tokens, and the work that nobody asked for. */
    public static final Owner SERVER = new Owner("", false, nanos -> {});

    /** The owner's own name for an idempotency key. No header holds a line end, so none can be another's. */
    public String qualify(String idempotencyKey) {
        return id.isEmpty() ? idempotencyKey : id + '\n' + idempotencyKey;
    }

    public boolean maySee(Job job) {
        return id.isEmpty() || id.equals(job.owner());
    }
}
