package dev.rowan.access;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LimitsTest {
    private final AtomicLong nanos = new AtomicLong(-5);
    private final Limits limits = new Limits(10, Duration.ofSeconds(10), nanos::get);

    @Test
    void aBurstIsTwiceTheRateAndRefusalsCostNothing() {
        assertThat(admitted(limits, "ann", 100)).isEqualTo(20);
        assertThat(admitted(limits, "bo", 100)).isEqualTo(20);
        nanos.addAndGet(Duration.ofMillis(500).toNanos());
        assertThat(admitted(limits, "ann", 100)).isEqualTo(5);
        nanos.addAndGet(Duration.ofHours(1).toNanos());
        assertThat(admitted(limits, "ann", 100)).isEqualTo(20);
        assertThat(admitted(new Limits(0), "ann", 1_000)).isEqualTo(1_000);
    }

    @Test
    void aCrowdIsForgottenBeforeAClientThatKeepsAsking() {
        admitted(limits, "ann", 20);
        for (int client = 0; client < 3 * Limits.MOST_CLIENTS; client++) {
            limits.request("client " + client);
            assertThat(client % 1_000 > 0 || admitted(limits, "ann", 1) == 0).isTrue();
        }
        assertThat(limits.clients()).isEqualTo(Limits.MOST_CLIENTS);
    }

    @Test
    void aClosedStreamMakesRoomForAnother() throws Exception {
        List<AutoCloseable> open =
                Stream.generate(() -> limits.stream("ann")).limit(16).toList();
        assertThatThrownBy(() -> limits.stream("ann")).hasMessageContaining("16 streams");
        limits.stream("bo").close();
        open.get(0).close();
        limits.stream("ann");
        assertThatThrownBy(() -> limits.stream("ann")).isInstanceOf(Refusal.class);
    }

    private static int admitted(Limits limits, String client, int requests) {
        int admitted = 0;
        for (int i = 0; i < requests; i++) {
            try {
                limits.request(client);
                admitted++;
            } catch (Refusal refusal) {
                assertThat(refusal.code()).isEqualTo(Code.RATE_LIMITED);
            }
        }
        return admitted;
    }
}
