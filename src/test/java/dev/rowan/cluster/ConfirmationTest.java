package dev.rowan.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.UUID;
import org.apache.ratis.server.protocol.TermIndex;
import org.junit.jupiter.api.Test;

class ConfirmationTest {
    private static final Identity OWN = identity();
    private static final Quorum TRIO = new Quorum(List.of("a", "b", "c"), List.of());

    private final Confirmation round = new Confirmation(OWN);

    @Test
    void aLeaderIsBelievedOnlyWithAMajorityInItsTerm() {
        round.add(report("a", OWN, 1, true, 10, TRIO));
        round.add(report("b", OWN, 2, false, 20, TRIO));
        assertThat(round.result()).isNotDone();
        round.add(report("c", OWN, 2, true, 30, TRIO));
        assertThat(round.result().join().index()).isEqualTo(30);
    }

    @Test
    void strangersAndOtherHistoriesConfirmNothing() {
        round.add(report("a", OWN, 1, true, 10, TRIO));
        round.add(report("b", identity(), 1, false, 10, TRIO));
        round.add(report("d", OWN, 1, false, 10, TRIO));
        assertThat(round.result()).isNotDone();
    }

    @Test
    void duringAChangeTheOldAndTheNewMembersMustBothAgree() {
        round.add(report("a", OWN, 1, true, 10, new Quorum(List.of("a", "b", "c", "d"), TRIO.members())));
        round.add(report("b", OWN, 1, false, 10, TRIO));
        assertThat(round.result()).isNotDone();
        round.add(report("d", OWN, 1, false, 10, TRIO));
        assertThat(round.result()).isDone();
    }

    private static Identity identity() {
        return new Identity(Entry.LIMITS, 2, new Entry.Origin(UUID.randomUUID(), 512), UUID.randomUUID(), true);
    }

    private static Report report(
            String node, Identity identity, long term, boolean leads, long committed, Quorum quorum) {
        return Report.decode(new Report(
                        node,
                        identity,
                        2,
                        term,
                        leads,
                        committed,
                        quorum,
                        TermIndex.valueOf(term, committed),
                        false,
                        true)
                .encode());
    }
}
