package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rowan.Eventually;
import dev.rowan.disk.Disk;
import dev.rowan.disk.DiskFile;
import dev.rowan.disk.LocalDisk;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.page.DataFile;
import dev.rowan.page.Header;
import dev.rowan.page.Pager;
import dev.rowan.table.Code;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Table;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.slf4j.Logger;

/** Directories that the first release wrote, with pages of 512 bytes, on their way to the newest format. */
class UpgradeTest {
    private static final Settings SETTINGS = TestEngine.settings(512, 1 << 20);

    /** 400 users with a unique index, and then 500 others in their place, half of whose first page write landed. */
    private static final String MID_CHECKPOINT = "/format-1-mid-checkpoint.zip";

    /** 400 users, and 50 more staged in two parts: one in the data file, one in the log. */
    private static final String STAGED = "/format-1-staged.zip";

    static Stream<Named<SimulatedDisk>> directories() {
        return Stream.of(
                Named.of("killed with a log", FormatTest.version1()),
                Named.of("killed in mid-checkpoint", unzip(MID_CHECKPOINT)),
                Named.of("killed with staged parts", unzip(STAGED)));
    }

    @Test
    void aCheckpointThatWasCutShortIsFinished() {
        SimulatedDisk disk = unzip(MID_CHECKPOINT);
        assertThat(disk.list()).contains("rowan.checkpoint.2");
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            assertThat(db.rows("users")).hasSize(500).allMatch(row -> row.contains("|second|"));
        }
    }

    @Test
    void stagedPartsCanStillBeCommitted() {
        try (TestEngine db = new TestEngine(unzip(STAGED), SETTINGS)) {
            Table users = db.table("users");
            assertThat(db.rows("users")).hasSize(400);
            db.apply(new Staging.Commit(
                    new Staging.Id(1_000, 7),
                    2,
                    TestEngine.importing(users.schema(), users.id(), OnConflict.ERROR, Stream.of())));
            assertThat(db.rows("users")).hasSize(450).endsWith("449|staged|person449@example.com");
        }
    }

    @ParameterizedTest
    @MethodSource("directories")
    void aPowerCutAtAnyStepLeavesEveryRowInOneFormatOrTheOther(SimulatedDisk disk) {
        Map<String, String> whole = contents(disk.afterPowerCut());
        Set<Integer> formats = new TreeSet<>();
        disk.before = step -> {
            if (step != SimulatedDisk.Step.READ) {
                SimulatedDisk image = disk.afterPowerCut();
                assertThat(DataDirectory.check(image, SETTINGS)).isEmpty();
                formats.add(header(image).formatVersion());
                assertThat(contents(image).equals(whole)).isTrue();
            }
        };
        Engine.open(disk, SETTINGS).close();
        assertThat(formats).containsExactly(1, Header.FORMAT_VERSION);
    }

    @Test
    void itRewritesTheHeaderAndNoOtherPage() {
        SimulatedDisk disk = unzip(STAGED);
        DataDirectory.check(disk, SETTINGS);
        assertThat(header(disk).formatVersion()).as("after a check").isEqualTo(1);
        byte[] before = disk.contents(DataFile.NAME);
        Engine.open(disk, SETTINGS).close();
        byte[] after = disk.contents(DataFile.NAME);
        assertThat(header(disk).formatVersion()).isEqualTo(Header.FORMAT_VERSION);
        assertThat(Arrays.mismatch(before, 512, before.length, after, 512, after.length))
                .isEqualTo(-1);
    }

    @Test
    void aFullDiskPutsItOffAndServesReads() {
        SimulatedDisk disk = unzip(STAGED);
        disk.open("rowan.journal").truncate(0);
        disk.capacityBytes = 0;
        try (TestEngine db = new TestEngine(disk, SETTINGS)) {
            assertThat(db.rows("users")).hasSize(400);
            assertThat(header(disk).formatVersion()).isEqualTo(1);
            disk.capacityBytes = Long.MAX_VALUE;
            Eventually.holds("it is ready", () -> db.engine.whyNotReady() == null);
            assertThat(header(disk).formatVersion()).isEqualTo(Header.FORMAT_VERSION);
        }
    }

    @Test
    void aReplicaRefusesNewCommandsUntilItsLogRaisesTheFormat() {
        SimulatedDisk disk = new SimulatedDisk(0);
        try (Engine replica = Engine.openReplica(disk, new Scratch(disk), SETTINGS)) {
            assertThat(TestEngine.code(replica.submit(new Upkeep.Shrink(), 1).join()))
                    .isEqualTo(Code.UPGRADE_PENDING);
            replica.submit(new Upgrade(2), 2).join();
            assertThat(TestEngine.code(replica.submit(new Upkeep.Shrink(), 3).join()))
                    .isNull();
        }
    }

    @Test
    void theReleasedClassesRefuseTheNewFormatAndChangeNothing(@TempDir Path folder) throws Exception {
        Engine.open(LocalDisk.open(folder), SETTINGS).close();
        byte[] before = Files.readAllBytes(folder.resolve(DataFile.NAME));
        URL[] classes = {
            Path.of(".config", "released-classes.jar").toUri().toURL(),
            Logger.class.getProtectionDomain().getCodeSource().getLocation()
        };
        try (URLClassLoader released = new URLClassLoader(classes, ClassLoader.getPlatformClassLoader())) {
            Class<?> settings = released.loadClass(Settings.class.getName());
            Object disk = released.loadClass(LocalDisk.class.getName())
                    .getMethod("open", Path.class)
                    .invoke(null, folder);
            Method open = released.loadClass(Engine.class.getName())
                    .getMethod("open", released.loadClass(Disk.class.getName()), settings);
            Object defaults = settings.getMethod("of", int.class, long.class).invoke(null, 512, 1L << 20);
            assertThatThrownBy(() -> open.invoke(null, disk, defaults))
                    .cause()
                    .hasMessageContaining("has format version 2, and this Rowan reads version 1");
        }
        assertThat(folder.resolve(DataFile.NAME)).hasBinaryContent(before);
    }

    private static Header header(SimulatedDisk disk) {
        return Pager.readHeader(disk.open(DataFile.NAME), DataFile.NAME);
    }

    private static Map<String, String> contents(SimulatedDisk disk) {
        try (TestEngine db = new TestEngine(disk, SETTINGS);
                View view = db.engine.read()) {
            assertThat(view.formatVersion()).isEqualTo(Header.FORMAT_VERSION);
            return Workload.contents(view);
        }
    }

    private static SimulatedDisk unzip(String resource) {
        SimulatedDisk disk = new SimulatedDisk(0);
        try (ZipInputStream zip = new ZipInputStream(UpgradeTest.class.getResourceAsStream(resource))) {
            for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
                byte[] bytes = zip.readAllBytes();
                DiskFile file = disk.create(entry.getName());
                file.write(0, bytes, 0, bytes.length);
                file.sync();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        disk.syncDirectory();
        return disk;
    }
}
