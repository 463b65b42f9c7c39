package dev.rowan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;

/** Waits for something that another thread or process will bring about. The limit only keeps a failure from hanging. */
public final class Eventually {
    private static final Duration LIMIT = Duration.ofSeconds(60);

    private Eventually() {}

    public static void holds(String what, Callable<Boolean> condition) {
        Instant deadline = Instant.now().plus(LIMIT);
        try {
            while (!condition.call()) {
                assertThat(Instant.now()).as("waiting until " + what).isBefore(deadline);
                Thread.sleep(20);
            }
        } catch (Exception e) {
            throw new AssertionError("while waiting until " + what, e);
        }
    }
}
