package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Disk;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.page.Backup;
import dev.rowan.page.DataFile;
import dev.rowan.page.PageLimits;
import dev.rowan.page.Pager;
import dev.rowan.table.Checker;
import dev.rowan.table.Code;
import dev.rowan.tree.Reshape;
import java.io.ByteArrayInputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * One seeded life of a database: creation, a workload, compaction and a restore. Before every write and sync it takes
 * what a crash there would leave, recovers that, and holds it to the promises. Some recoveries crash in their turn.
 *
 * <p>It drives the store as {@link Writer} does, on one thread, so that a seed repeats exactly.
 */
final class Simulation {
    private static final int GROUPS = 24;

    /** The share of crashes whose recovery is itself cut at every step. */
    private static final int RECOVERIES_CUT_ONE_IN = 12;

    final Set<Reshape> reshapes = EnumSet.noneOf(Reshape.class);
    int crashPoints;
    int commitsDuringCheckpoints;
    boolean spilled;

    private final Random random;
    private final SimulatedDisk disk;
    private final Settings settings;
    private final Workload workload;
    private final Deque<Runnable> checkpoints = new ArrayDeque<>();

    /** The last answered state, and then one for each request that has not been answered. */
    private final List<Map<String, String>> allowed = new ArrayList<>();

    private Store store;
    private boolean besideCheckpoint;

    Simulation(long seed, BooleanSupplier skipsSync) {
        this.random = new Random(seed * 0x9E3779B97F4A7C15L);
        this.disk = new SimulatedDisk(seed);
        int pageBytes = new int[] {512, 4096, 1024, 8192}[(int) (seed % 4)];
        Observer observer = new Observer() {
            @Override
            public void reshaped(Reshape reshape) {
                reshapes.add(reshape);
            }
        };
        this.settings = new Settings(
                pageBytes,
                PageLimits.ofCache(96L * pageBytes),
                24 << 10,
                600_000,
                2 << 10,
                16,
                checkpoints::add,
                observer);
        this.workload = new Workload(random, pageBytes);
        allowed.add(workload.model());
        disk.skipsSync = skipsSync;
        disk.before = this::beforeStep;
    }

    Simulation run() {
        store = open(disk, settings);
        for (int group = 0; group < GROUPS; group++) {
            commit(workload::next, 1 + random.nextInt(3));
            store.maintain();
            if (random.nextBoolean() && !checkpoints.isEmpty()) {
                besideCheckpoint = true;
                checkpoints.remove().run();
                besideCheckpoint = false;
            }
        }
        byte[] backup = backup();
        store.close();
        int pages = DataDirectory.compact(disk, settings).pagesAfter();
        assertThat(Pager.readHeader(disk.afterPowerCut().open(DataFile.NAME), "")
                        .space()
                        .pages())
                .as("pages after compacting")
                .isEqualTo(pages);
        verify(disk.afterPowerCut(), false);
        restore(backup);
        return this;
    }

    static Store open(Disk disk, Settings settings) {
        return DataDirectory.open(disk, new Scratch(disk), settings, false);
    }

    private void commit(Supplier<Workload.Request> requests, int count) {
        for (int i = 0; i < count && (i == 0 || !store.isGroupFull()); i++) {
            Workload.Request request = requests.get();
            allowed.add(request.after());
            assertThat(TestEngine.code(store.apply(new Submission(request.command(), 0))))
                    .isIn(null, Code.NOT_FOUND);
        }
        store.sync();
        store.publish();
        allowed.subList(0, allowed.size() - 1).clear();
    }

    private void beforeStep(SimulatedDisk.Step step) {
        if (step == SimulatedDisk.Step.READ) {
            return;
        }
        spilled |= disk.list().stream().anyMatch(name -> name.contains("scratch"));
        verify(disk.afterPowerCut(), random.nextInt(RECOVERIES_CUT_ONE_IN) == 0);
        if (step == SimulatedDisk.Step.SYNC && random.nextInt(3) == 0) {
            verify(disk.afterKill(), true);
        }
        // The engine thread goes on committing while a checkpoint runs.
        if (besideCheckpoint && random.nextInt(3) == 0 && workload.model().containsKey(Workload.EVENTS)) {
            besideCheckpoint = false;
            commit(workload::nextEvent, 1);
            commitsDuringCheckpoints++;
            besideCheckpoint = true;
        }
    }

    private void verify(SimulatedDisk image, boolean cutAgain) {
        crashPoints++;
        if (cutAgain) {
            image.before = step -> {
                if (step != SimulatedDisk.Step.READ) {
                    verify(image.afterPowerCut(), false);
                }
            };
        }
        try (Store recovered = open(
                image,
                TestEngine.settings(settings.pageBytes(), settings.pages().cacheBytes() / (1 + random.nextInt(2))))) {
            Map<String, String> found = contents(recovered);
            if (!allowed.contains(found)) {
                throw new AssertionError(
                        "after crash " + crashPoints + ", an answered write is lost or a request is half applied");
            }
            assertThat(image.list()).noneMatch(name -> name.contains("scratch"));
            if (cutAgain) {
                goOn(recovered, image, found);
            }
        }
    }

    /** What a recovered database has shown or answered must outlive the next power cut as well. */
    private void goOn(Store recovered, SimulatedDisk image, Map<String, String> found) {
        image.before = step -> {};
        Map<String, String> expected = new TreeMap<>(found);
        if (random.nextBoolean()) {
            try (View view = recovered.read()) {
                recovered.apply(
                        new Submission(new RowChange.Write(TestEngine.put(view.table("users"), 1, "u", "e")), 0));
            }
            recovered.sync();
            recovered.publish();
            expected.put("users/1", "1|u|e");
        }
        crashPoints++;
        try (Store again = open(image.afterPowerCut(), settings)) {
            assertThat(contents(again).equals(expected))
                    .as("what recovery showed is still there")
                    .isTrue();
        }
    }

    private static Map<String, String> contents(Store recovered) {
        try (View view = recovered.read()) {
            assertThat(Checker.run(view.pages())).isEmpty();
            return Workload.contents(view);
        }
    }

    private byte[] backup() {
        try (View view = store.read()) {
            Backup backup = new Backup(view.pages());
            ByteWriter file = new ByteWriter();
            for (boolean more = true; more; ) {
                more = backup.writeNext(file);
            }
            return file.toArray();
        }
    }

    /** A restore that was cut short leaves no database, and can be run again. */
    private void restore(byte[] backup) {
        SimulatedDisk target = new SimulatedDisk(random.nextLong());
        target.skipsSync = disk.skipsSync;
        target.before = step -> {
            SimulatedDisk image = step == SimulatedDisk.Step.READ ? null : target.afterPowerCut();
            if (image != null && !image.list().contains(DataFile.NAME)) {
                DataDirectory.restore(new ByteArrayInputStream(backup), "the backup", image, settings, false);
            }
            if (image != null) {
                verify(image, false);
            }
        };
        DataDirectory.restore(new ByteArrayInputStream(backup), "the backup", target, settings, false);
        verify(target.afterPowerCut(), false);
    }
}
