package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.SimulatedDisk;
import dev.rowan.job.SteppedJobs;
import dev.rowan.page.DataFile;
import dev.rowan.page.PageLimits;
import dev.rowan.page.Pager;
import dev.rowan.table.Code;
import dev.rowan.tree.Reshape;
import java.io.ByteArrayInputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * One seeded life of a database, with {@link Crashes} at every step: creation, a workload or a series of jobs,
 * compaction and a restore. A write counts as answered at the moment when the real {@link Writer} answers it.
 */
final class Simulation {
    private static final int GROUPS = 24;
    private static final int JOBS = 6;

    final Set<Reshape> reshapes = EnumSet.noneOf(Reshape.class);

    /** Each job's kind, and whether it was cancelled, for the jobs that had other writes between their steps. */
    final Set<String> jobs = new TreeSet<>();

    final Crashes crashes;
    int commitsDuringCheckpoints;
    boolean spilled;

    private final long seed;
    private final Random random;
    private final SimulatedDisk disk;
    private final Settings settings;
    private final Workload workload;
    private final Deque<Runnable> checkpoints = new ArrayDeque<>();
    private SteppedEngine engine;
    private boolean besideCheckpoint;

    Simulation(long seed, BooleanSupplier skipsSync) {
        this.seed = seed;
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
        this.crashes = new Crashes(random, settings);
        crashes.allowed.add(workload.model());
        disk.skipsSync = skipsSync;
        disk.before = this::beforeStep;
    }

    Simulation run() {
        engine = new SteppedEngine(disk, settings);
        runGroups();
        byte[] backup = backup();
        engine.close();
        int pages = DataDirectory.compact(disk, settings).pagesAfter();
        assertThat(Pager.readHeader(disk.afterPowerCut().open(DataFile.NAME), "")
                        .space()
                        .pages())
                .as("pages after compacting")
                .isEqualTo(pages);
        crashes.verify(disk.afterPowerCut(), false);
        restore(backup);
        return this;
    }

    /** Fills the tables in peace, and then crashes inside jobs. */
    Simulation runJobs() {
        disk.before = step -> {};
        engine = new SteppedEngine(disk, settings);
        runGroups();
        SteppedJobs driver = new SteppedJobs(engine, random);
        for (int i = 0; i < JOBS; i++) {
            disk.before = step -> {};
            while (!workload.hasEveryTable()) {
                commit(workload::next, 1);
            }
            commit(workload::nextRows, 2);
            disk.before = this::beforeStep;
            runJob(driver, workload.nextJob((int) seed * (JOBS + 1) + i), random.nextInt(4) == 0);
        }
        engine.close();
        return this;
    }

    /** Crashes inside cascades and the writes of children before their parents, in one piece and as jobs. */
    Simulation runCascades() {
        disk.before = step -> {};
        engine = new SteppedEngine(disk, settings);
        while (!workload.hasEveryTable()) {
            commit(workload::next, 1);
        }
        Cascades cascades = new Cascades(random, workload, name -> {
            try (View view = engine.read()) {
                return view.table(name);
            }
        });
        disk.before = this::beforeStep;
        cascades.creation().forEach(request -> commit(request, 1));
        SteppedJobs driver = new SteppedJobs(engine, random);
        for (int i = 0; i < JOBS; i++) {
            Workload.LongRequest request = i % 2 == 0 ? cascades.filling() : cascades.delete();
            if (random.nextBoolean()) {
                runJob(driver, request, random.nextInt(4) == 0);
            } else {
                commit(() -> cascades.whole(request), 1);
            }
        }
        engine.close();
        DataDirectory.compact(disk, settings);
        crashes.verify(disk.afterPowerCut(), false);
        return this;
    }

    private void runGroups() {
        for (int group = 0; group < GROUPS; group++) {
            commit(workload::next, 1 + random.nextInt(3));
            engine.maintain();
            mayCheckpoint();
        }
    }

    private void runJob(SteppedJobs driver, Workload.LongRequest request, boolean cancels) {
        long earlier = driver.lastId;
        boolean listed = !request.kind().equals("batch");
        crashes.job = request.effect();
        crashes.listedJob = () -> !listed ? 0 : driver.lastId == earlier ? -1 : driver.lastId;
        int[] steps = {0};
        int cancelAt = cancels && listed ? 3 + random.nextInt(3) : -1;
        engine.beforeCommand = () -> {
            crashes.requireAllowed(engine);
            if (++steps[0] == cancelAt) {
                engine.queue(new JobCommand.Cancel(driver.lastId, 0));
            }
            if (random.nextInt(3) > 0) {
                commit(request.beside(), 1);
            }
            mayCheckpoint();
        };
        Outcome result = driver.run(request.command(), random.nextBoolean());
        engine.beforeCommand = () -> {};
        boolean cancelled = listed && driver.find(driver.lastId).state() == Job.State.CANCELLED;
        if (!cancelled) {
            assertThat(result).isNotNull().isNotInstanceOf(Outcome.Refused.class);
            crashes.allowed.set(0, workload.apply(request.effect()));
        }
        crashes.job = null;
        crashes.listedJob = () -> 0;
        crashes.requireAllowed(engine);
        jobs.add(request.kind() + (cancelled ? " cancelled" : ""));
    }

    private void mayCheckpoint() {
        if (random.nextBoolean() && !checkpoints.isEmpty()) {
            besideCheckpoint = true;
            checkpoints.remove().run();
            besideCheckpoint = false;
        }
    }

    private void commit(Supplier<Workload.Request> requests, int count) {
        List<CompletableFuture<Outcome>> replies = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            Workload.Request request = requests.get();
            crashes.allowed.add(request.after());
            replies.add(engine.queue(request.command()).whenComplete((outcome, failure) -> crashes.allowed.remove(0)));
        }
        while (!replies.stream().allMatch(CompletableFuture::isDone)) {
            engine.commitNext();
        }
        replies.forEach(reply -> assertThat(TestEngine.code(reply.join())).isIn(null, Code.NOT_FOUND));
    }

    private void beforeStep(SimulatedDisk.Step step) {
        if (step == SimulatedDisk.Step.READ) {
            return;
        }
        spilled |= disk.list().stream().anyMatch(name -> name.contains("scratch"));
        crashes.before(step, disk);
        // The engine thread goes on committing while a checkpoint runs.
        if (besideCheckpoint && random.nextInt(3) == 0 && workload.model().containsKey(Workload.EVENTS)) {
            besideCheckpoint = false;
            commit(workload::nextEvent, 1);
            commitsDuringCheckpoints++;
            besideCheckpoint = true;
        }
    }

    private byte[] backup() {
        try (View view = engine.read()) {
            return TestEngine.backup(view);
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
                crashes.verify(image, false);
            }
        };
        DataDirectory.restore(new ByteArrayInputStream(backup), "the backup", target, settings, false);
        crashes.verify(target.afterPowerCut(), false);
    }
}
