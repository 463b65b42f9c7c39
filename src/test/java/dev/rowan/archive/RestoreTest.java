package dev.rowan.archive;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.disk.DiskException;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.SteppedEngine;
import dev.rowan.engine.View;
import dev.rowan.page.DataFile;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RestoreTest {
    private final AtomicLong clock = SteppedServer.newClock();
    private final MemoryBucket bucket = new MemoryBucket();
    private final NavigableMap<Long, Map<String, String>> past = new TreeMap<>();

    /** Three runs: one with a base of two parts, one that only goes on from it, and one with a base again. */
    @BeforeEach
    void writeAnArchive() {
        SimulatedDisk disk = new SimulatedDisk(0);
        for (int run = 0; run < 3; run++) {
            Policy policy = new Policy(SteppedServer.FOR_EVER, 1 << 10, 1 << 30, run == 2 ? 620 << 10 : 1 << 30);
            try (SteppedServer server = new SteppedServer(disk, bucket, policy, clock).settle()) {
                past.put(clock.get(), server.contents());
                for (int user = 0; user < 3; user++) {
                    past.put(server.putUser(10 * run + user), server.contents());
                    server.settle();
                }
            }
        }
        assertThat(bucket.objects.keySet())
                .filteredOn(name -> name.endsWith("/base"))
                .hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"missing", "cut", "empty", "flipped", "swapped"})
    void anyOneFlawedObjectIsDoneWithoutOrNamedWithATimeThatWorks(String flaw) {
        int refusals = 0;
        for (String name : bucket.objects.keySet()) {
            MemoryBucket flawed = bucket.copy();
            flawed.objects.compute(name, (same, bytes) -> spoil(flaw, name, bytes.clone()));
            for (long moment : List.of(
                    Restore.LATEST, past.lowerKey(past.lowerKey(past.lastKey())), past.higherKey(past.firstKey()))) {
                try {
                    assertRestores(flawed, moment);
                } catch (ArchiveException e) {
                    refusals++;
                    assertThat(e).hasMessageContaining(name + " is ").hasMessageContaining("can be reached");
                    Matcher time = Pattern.compile("reached.*? is (\\S+Z)").matcher(e.getMessage());
                    while (time.find()) {
                        assertRestores(flawed, ChronoUnit.MICROS.between(Instant.EPOCH, Instant.parse(time.group(1))));
                    }
                }
            }
        }
        assertThat(refusals).isGreaterThan(5);
    }

    @Test
    void theLossOfTheLastSegmentIsNotTakenForAnIdleServer() {
        String last = bucket.objects.headMap(Archive.HEADS).keySet().stream()
                .filter(name -> name.contains("/log/"))
                .reduce((first, second) -> second)
                .orElseThrow();
        bucket.objects.remove(last);
        SimulatedDisk target = new SimulatedDisk(0);

        assertThatThrownBy(() -> restore(target))
                .hasMessage("cannot restore the latest state: the archive's " + last
                        + " is missing; the last time that can be reached is "
                        + Coverage.format(past.lowerKey(past.lastKey())) + ", with --at");
        assertThat(target.list()).isEmpty();
    }

    @Test
    void aDamagedBaseIsNamedAndAnOlderOneIsUsed() {
        String part = bucket.objects.keySet().stream()
                .filter(name -> name.contains("/pages/"))
                .reduce((first, second) -> second)
                .orElseThrow();
        bucket.objects.get(part)[100] ^= 1;
        SimulatedDisk target = new SimulatedDisk(0);

        assertThat(restore(target).flaws()).singleElement().asString().contains(part);
        assertThat(SteppedServer.contents(target)).isEqualTo(past.lastEntry().getValue());
    }

    @Test
    void aTimeBeforeTheArchiveNamesTheFirst() {
        assertThatThrownBy(() -> SteppedServer.restore(bucket, past.firstKey() - 1))
                .hasMessageContaining("does not go back so far")
                .hasMessageEndingWith(Coverage.format(past.firstKey()));
    }

    @Test
    void aRestoreThatIsCutShortLeavesNoDatabaseAndCanBeRunAgain() {
        SimulatedDisk target = new SimulatedDisk(0);
        Set<Boolean> finished = new HashSet<>();
        target.before = step -> {
            if (step != SimulatedDisk.Step.READ) {
                for (SimulatedDisk image : List.of(target.afterPowerCut(), target.afterKill())) {
                    finished.add(image.list().contains(DataFile.NAME));
                    if (!image.list().contains(DataFile.NAME)) {
                        restore(image);
                    }
                    assertThat(SteppedServer.contents(image))
                            .isEqualTo(past.lastEntry().getValue());
                    assertThat(image.list()).noneMatch(name -> name.contains("scratch"));
                }
            }
        };
        restore(target);
        assertThat(finished).hasSize(2);
    }

    @Test
    void aStoreThatFailsOrADiskThatFillsLeavesNothing() {
        SimulatedDisk target = new SimulatedDisk(0);
        target.capacityBytes = 3_000;
        assertThatThrownBy(() -> restore(target)).isInstanceOf(DiskException.class);
        assertThat(target.list()).isEmpty();

        bucket.fails = () -> true;
        assertThatThrownBy(() -> new Archive(bucket).isEmpty()).hasMessage("the store is down");
        assertThatThrownBy(() -> restore(target)).hasMessage("the store is down");
        assertThat(target.list()).isEmpty();
    }

    @Test
    void aDatabaseIsNeverOverwrittenAndEachRestoreHasAHistoryOfItsOwn() {
        SimulatedDisk first = SteppedServer.restore(bucket, Restore.LATEST);
        assertThatThrownBy(() -> restore(first)).hasMessageContaining("already holds a database");

        Set<UUID> histories = new HashSet<>(
                Set.of(Coverage.of(new Archive(bucket)).spans().get(0).history()));
        for (SimulatedDisk disk : List.of(first, SteppedServer.restore(bucket, Restore.LATEST))) {
            try (SteppedEngine engine = new SteppedEngine(disk, SteppedServer.SETTINGS);
                    View view = engine.read()) {
                assertThat(histories.add(view.history())).isTrue();
            }
        }
    }

    private Restore.Result restore(SimulatedDisk target) {
        return Restore.run(
                new Archive(bucket), Restore.LATEST, target, SteppedServer.SETTINGS, false, (done, total) -> {});
    }

    private void assertRestores(Bucket from, long moment) {
        assertThat(SteppedServer.contents(SteppedServer.restore(from, moment)))
                .isEqualTo(past.floorEntry(moment).getValue());
    }

    private byte[] spoil(String flaw, String name, byte[] bytes) {
        bytes[bytes.length / 2] ^= (byte) (flaw.equals("flipped") ? 1 : 0);
        return switch (flaw) {
            case "missing" -> null;
            case "cut" -> Arrays.copyOf(bytes, bytes.length - 1);
            case "empty" -> new byte[0];
            case "swapped" ->
                requireNonNullElse(bucket.objects.lowerEntry(name), bucket.objects.lastEntry())
                        .getValue();
            default -> bytes;
        };
    }
}
