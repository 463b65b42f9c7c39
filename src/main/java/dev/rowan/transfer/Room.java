package dev.rowan.transfer;

import org.apiguardian.api.API;

/**
 * The bytes that the rows of a request may take once they are encoded. The size of its body does not bound them: even
 * {@code {}} gets every default and generated value of its table.
 */
@API(status = API.Status.INTERNAL)
public record Room(long bytes) {
    public static final Room UNLIMITED = new Room(Long.MAX_VALUE);

    /** Ends the parsing, which can begin again in more room. */
    public static final class Outgrown extends RuntimeException {
        private final int usedBytes;

        private Outgrown(int usedBytes) {
            super(null, null, false, false);
            this.usedBytes = usedBytes;
        }

        public int usedBytes() {
            return usedBytes;
        }
    }

    void require(int usedBytes) {
        if (usedBytes > bytes) {
            throw new Outgrown(usedBytes);
        }
    }
}
