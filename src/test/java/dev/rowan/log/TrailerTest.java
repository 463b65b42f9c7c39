package dev.rowan.log;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Disk;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class TrailerTest {
    private final Trail trail = new Trail();

    @Test
    void onlyTheNewestThreeKibibytesOfCommandsAreCopied() {
        for (long sequence = 1; sequence <= 5; sequence++) {
            trail.add(sequence, Impact.ANY, new byte[1_024]);
        }
        assertThat(trail.trailer(1).copies()).map(Trailer.Copy::sequence).containsExactly(3L, 4L, 5L);
    }

    @Test
    void inAnyPaddingItLeavesTheBatchAloneAndKeepsTheNewestCopiesThatFit() {
        trail.add(7, Impact.NONE, new byte[100]);
        trail.add(8, Impact.NONE, new byte[100]);
        Trailer read = null;
        for (int padding = 0; padding < 300; padding++) {
            ByteWriter batch = new ByteWriter().put(new byte[Disk.SECTOR_BYTES]);
            trail.trailer(1).writeInto(batch, padding, 0, 0);

            assertThat(Arrays.copyOf(batch.array(), Disk.SECTOR_BYTES - padding))
                    .containsOnly(0);
            read = Trailer.read(batch.toArray(), 0, 0);
            if (read != null && read.copies().size() == 1) {
                assertThat(read.copies().get(0).sequence()).isEqualTo(8);
            }
        }
        assertThat(read.copies()).map(Trailer.Copy::sequence).containsExactly(7L, 8L);
    }

    @Test
    void itKnowsWhatEachRunOfCommandsDidAndNothingOfOthers() {
        Impact first = Impact.on(1, true, true);
        Impact second = Impact.on(2, false, false);
        trail.add(5, first, null);
        trail.add(6, second, null);
        trail.add(7, second, null);
        Trailer trailer = trail.trailer(1);

        assertThat(trailer.impact(5, 5)).isEqualTo(first);
        assertThat(trailer.impact(6, 7)).isEqualTo(second);
        assertThat(trailer.impact(5, 6)).isEqualTo(first.or(second));
        assertThat(trailer.impact(4, 5)).isEqualTo(Impact.ANY);
        assertThat(trailer.impact(7, 8)).isEqualTo(Impact.ANY);
    }

    @Test
    void commandsTogetherMayHaveDoneWhatEitherDid() {
        assertThat(new Impact(1, 2, 4).or(new Impact(8, 16, 32))).isEqualTo(new Impact(9, 18, 36));
    }
}
