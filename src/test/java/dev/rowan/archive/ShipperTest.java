package dev.rowan.archive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.Import;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.page.CorruptException;
import dev.rowan.page.DataFile;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Table;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ShipperTest {
    private final AtomicLong clock = SteppedServer.newClock();
    private final MemoryBucket bucket = new MemoryBucket();
    private final SteppedServer first = start(new SimulatedDisk(0)).settle();

    @Test
    void anIdleServerWritesNothing() {
        first.putUser(1);
        first.settle();
        long writes = bucket.writes.get();
        clock.addAndGet(SteppedServer.FOR_EVER);

        first.settle();
        assertThat(bucket.writes).hasValue(writes);
    }

    @Test
    void whatAKillKeptFromTheArchiveComesFromTheLogWithoutABaseOrAGap() {
        long moment = first.putUser(1);
        Map<String, String> then = first.contents();
        first.putUser(2);

        start(first.disk.afterPowerCut()).settle();
        assertThat(bases()).isEqualTo(1);
        assertThat(spans()).hasSize(1);
        assertThat(restored(moment)).isEqualTo(then);
    }

    @Test
    void anOutageThatOutlastsTheBacklogLeavesAGapThatBeginsAtTheFirstLostCommit() {
        SteppedServer server = new SteppedServer(
                        first.disk.afterKill(), bucket, new Policy(SteppedServer.FOR_EVER, 256, 1024, 1 << 30), clock)
                .settle();
        clock.addAndGet(1_000);
        long firstLost = server.putUser(0);
        IntStream.range(1, 100).forEach(server::putUser);
        assertThat(server.backlog.bytes()).isLessThan(1024 + 256);
        assertThat(server.shipper.behindSinceMicros()).isEqualTo(firstLost);

        server.shipper.sendCommits(false);
        assertThatThrownBy(() -> restored(Restore.LATEST)).hasMessageContaining(Coverage.format(firstLost - 1));

        server.settle();
        assertThat(spans()).extracting(Coverage.Span::toMicros).containsExactly(firstLost - 1, clock.get());
        assertThatThrownBy(() -> restored(firstLost)).hasMessageContaining("never reached the archive");
        assertThat(restored(Restore.LATEST)).isEqualTo(server.contents());
        assertThat(server.disk.list()).noneMatch(name -> name.contains("scratch"));
    }

    @Test
    void aCommandThatHasNoRecordReachesTheArchiveInABase() {
        try (View view = first.engine.read()) {
            Table users = view.table("users");
            Import small = TestEngine.importing(
                    users.schema(), users.id(), OnConflict.REPLACE, Stream.<Object[]>of(new Object[] {7, "u", "e"}));
            first.engine.submit(new Import(
                    users.schema(), users.id(), OnConflict.REPLACE, small.rows(), Long.MAX_VALUE, List.of(), false));
        }
        first.settle();
        assertThat(restored(Restore.LATEST)).containsKey("users/7");
        assertThat(spans()).hasSize(1);
    }

    @Test
    void aDamagedLeafHoldsUpTheBaseWithoutFillingTheArchive() {
        IntStream.range(0, 300).forEach(first::putUser);
        first.engine.stopWriting();
        SimulatedDisk disk = first.disk.afterKill();
        try (View view = first.engine.read()) {
            Table users = view.table("users");
            List<Integer> path = users.tree()
                    .path(view.pages(), TestEngine.row(users.schema(), 299).key());
            disk.flipBit(DataFile.NAME, path.get(path.size() - 1) * 512L + 100);
        }
        SteppedServer server = start(disk);
        assertThatThrownBy(server::settle).isInstanceOf(CorruptException.class);
        Set<String> names = Set.copyOf(bucket.objects.keySet());
        long writes = bucket.writes.get();

        assertThatThrownBy(server::settle).isInstanceOf(CorruptException.class);
        assertThat(bucket.writes).hasValue(writes);
        clock.addAndGet(TimeUnit.HOURS.toMicros(1));
        assertThatThrownBy(server::settle).isInstanceOf(CorruptException.class);
        assertThat(bucket.writes).hasValueGreaterThan(writes);
        assertThat(bucket.objects.keySet()).isEqualTo(names);
    }

    @Test
    void aClockThatIsPutRightIsBelieved() {
        long right = clock.getAndAdd(TimeUnit.DAYS.toMicros(365));
        first.putUser(1);
        first.settle();
        clock.set(right + 100);
        long moment = first.putUser(2);
        first.settle().putUser(3);
        first.settle();

        assertThat(restored(moment)).containsKeys("users/1", "users/2").doesNotContainKey("users/3");
    }

    @Test
    void anotherDatabaseIsRefusedAndWritesNothing() {
        assertRefused(start(new SimulatedDisk(1)), "another database");
    }

    @Test
    void aRestoredBackupOfTheSameDatabaseIsAnother() {
        SimulatedDisk disk = new SimulatedDisk(1);
        try (SteppedServer restored = start(SteppedServer.restore(bucket, Restore.LATEST));
                View view = restored.engine.read()) {
            DataDirectory.restore(
                    new ByteArrayInputStream(TestEngine.backup(view)), "it", disk, SteppedServer.SETTINGS, false);
        }
        assertRefused(start(disk), "another database");
    }

    @ParameterizedTest
    @CsvSource({"0, false", "2, false", "2, true", "3, false"})
    void anOldCopyOfTheDirectoryIsRefusedWhateverItHasWrittenSince(int writes, boolean checkpoints) {
        SimulatedDisk old = first.disk.afterKill();
        first.putUser(1);
        first.putUser(2);
        first.settle();
        SteppedServer copy = start(old);
        IntStream.range(0, writes).forEach(copy::putUser);
        if (checkpoints) {
            copy.engine.stopWriting();
        }
        assertRefused(start(old.afterKill()), "ahead of this data directory");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void ofTwoServersTheLaterWinsAndTheEarlierSpoilsNothing(boolean ignoresConditions) {
        bucket.ignoresConditions = ignoresConditions;
        first.putUser(1);
        SteppedServer second = start(first.settle().disk.afterKill());
        first.putUser(2);
        // The second claims the archive between the first's look and its write.
        AtomicInteger calls = new AtomicInteger();
        bucket.fails = () -> calls.incrementAndGet() == 3 && second.settle().putUser(3) < 0;
        first.shipper.sendCommits(false);
        second.settle();

        assertRefused(first, "superseded");
        assertThat(restored(Restore.LATEST)).isEqualTo(second.contents()).doesNotContainKey("users/2");
    }

    @Test
    void aRestoredDirectoryGoesOnWithoutABaseAndThoseBeforeItCannotComeBack() {
        long good = first.putUser(1);
        long mistake = first.putUser(2);
        first.settle();
        SteppedServer second = start(SteppedServer.restore(bucket, good)).settle();
        second.putUser(3);
        second.settle();

        assertThat(bases()).isEqualTo(1);
        assertThat(restored(Restore.LATEST)).isEqualTo(second.contents()).doesNotContainKey("users/2");
        assertThat(restored(mistake)).isEqualTo(first.contents());
        start(SteppedServer.restore(bucket, mistake)).settle();
        assertRefused(start(first.disk.afterKill()), "superseded");
        assertRefused(start(second.disk.afterKill()), "superseded");
    }

    @Test
    void anArchiveThatIsWipedOrHasLostASegmentGetsANewBase() {
        first.putUser(1);
        first.settle();
        bucket.objects.clear();
        first.settle().putUser(2);
        first.settle();
        assertThat(restored(Restore.LATEST)).isEqualTo(first.contents());

        bucket.objects.keySet().removeIf(name -> name.contains("/log/"));
        start(first.disk.afterKill()).settle();
        assertThat(restored(Restore.LATEST)).isEqualTo(first.contents());
    }

    @Test
    void aFirstStartThatDiedBeforeItsBaseLeavesTheArchiveEmpty() {
        bucket.objects.clear();
        start(new SimulatedDisk(1)).shipper.sendCommits(false);
        assertThat(new Archive(bucket).isEmpty()).isTrue();

        SteppedServer next = start(new SimulatedDisk(2)).settle();
        assertThat(restored(Restore.LATEST)).isEqualTo(next.contents());
        assertThat(new Archive(bucket).isEmpty()).isFalse();
    }

    @Test
    void oldRunsExpireAndEveryKeptMomentStays() {
        SteppedServer server =
                new SteppedServer(first.disk.afterKill(), bucket, new Policy(200, 4 << 10, 1 << 30, 1 << 30), clock);
        for (int user = 0; user < 200; user++) {
            server.putUser(user);
            server.settle();
            assertThat(spans().get(0).fromMicros())
                    .isLessThanOrEqualTo(
                            Math.max(clock.get() - 200, SteppedServer.newClock().get() + 10));
        }
        assertThat(bases()).isBetween(2L, 5L);
        assertThat(bucket.objects).hasSizeLessThan(80);
        assertThat(Coverage.of(new Archive(bucket)).flaws()).isEmpty();
        assertThat(restored(clock.get() - 200)).containsKey("users/179").doesNotContainKey("users/180");
    }

    private SteppedServer start(SimulatedDisk disk) {
        return new SteppedServer(disk, bucket, SteppedServer.ROOMY, clock);
    }

    private void assertRefused(SteppedServer server, String why) {
        long writes = bucket.writes.get();
        assertThatThrownBy(server::settle).isInstanceOf(Foreign.class).hasMessageContaining(why);
        assertThat(bucket.writes).hasValue(writes);
    }

    private Map<String, String> restored(long micros) {
        return SteppedServer.contents(SteppedServer.restore(bucket, micros));
    }

    private List<Coverage.Span> spans() {
        return Coverage.of(new Archive(bucket)).spans();
    }

    private long bases() {
        return bucket.objects.keySet().stream()
                .filter(name -> name.endsWith("/base"))
                .count();
    }
}
