package dev.rowan.engine;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.job.SteppedJobs;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Holds a table whose definition changes between its writes to a model, with and without crashes. */
class ChangingTableTest {
    private static final Settings SETTINGS = TestEngine.settings(512, 96 * 512);

    /** Each kind of step that was taken, and how. */
    private final Set<String> seen = new TreeSet<>();

    @Test
    void everyStepLeavesWhatTheModelHas() {
        Seeds.of(6).forEach(seed -> live(seed, 250, false));
        if (Long.getLong("rowan.seed") == null) {
            assertThat(seen)
                    .contains("add uuid as a job", "add created", "add updated", "drop", "drop refused", "default")
                    .contains("retype", "retype as a job", "retype refused", "retype refused as a job", "max refused")
                    .contains("nullable", "nullable refused", "rename", "rename table", "late write refused");
        }
    }

    /** The model has the values that were generated before the crash, so a replay must give the same. */
    @Test
    void everyCrashLeavesAnAlterationWholeOrAbsent() {
        int wanted = Integer.getInteger("rowan.crashPoints", 1_000);
        Long only = Long.getLong("rowan.seed");
        int crashes = 0;
        long seed = requireNonNullElse(only, 0L);
        do {
            crashes += live(seed++, 60, true);
        } while (only == null && (crashes < wanted || seed < 3));
        System.out.println("Recovered from " + crashes + " crashes in " + seen + ", over " + seed + " seeds");
        if (only == null) {
            assertThat(seen).contains("write", "retype as a job", "drop");
        }
    }

    /** Returns the number of crashes. */
    private int live(long seed, int steps, boolean crashing) {
        Random random = new Random(seed * 0x9E3779B97F4A7C15L);
        SimulatedDisk disk = new SimulatedDisk(seed);
        ChangingTable model = new ChangingTable(random);
        Crashes crashes = new Crashes(new Random(seed), SETTINGS);
        crashes.contents = ChangingTable::contents;
        try (SteppedEngine engine = new SteppedEngine(disk, SETTINGS)) {
            SteppedJobs jobs = new SteppedJobs(engine, random);
            engine.submit(model.create()).join();
            crashes.allowed.add(model.model());
            disk.before = step -> {
                if (crashing && step != SimulatedDisk.Step.READ) {
                    crashes.before(step, disk);
                }
            };
            for (int i = 0; i < steps; i++) {
                ChangingTable.Step step;
                try (View view = engine.read()) {
                    step = model.next(view.table(model.name()));
                }
                boolean asJob = step.command() instanceof SchemaChange && random.nextBoolean();
                Outcome outcome = asJob
                        ? runJob(engine, jobs, crashes, step.command(), model.model(), random.nextBoolean())
                        : submit(engine, crashes, step.command(), model.model());
                assertThat(TestEngine.code(outcome))
                        .as("%s gave %s", step, outcome)
                        .isEqualTo(step.refusal());
                crashes.requireAllowed(engine);
                seen.add(step.kind() + (step.refusal() == null ? "" : " refused") + (asJob ? " as a job" : ""));
            }
            disk.before = step -> {};
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("repeat with -Drowan.seed=" + seed, e);
        }
        crashes.verify(disk.afterPowerCut(), false);
        DataDirectory.compact(disk, SETTINGS);
        crashes.verify(disk.afterPowerCut(), false);
        return crashes.count;
    }

    /** Through its bytes, as a replica gets it. */
    private static Outcome submit(SteppedEngine engine, Crashes crashes, Command command, Map<String, String> after) {
        crashes.allowed.add(after);
        CompletableFuture<Outcome> reply = engine.queue(Command.decode(command.toBytes()));
        engine.commitNext();
        crashes.allowed.remove(0);
        engine.maintain();
        return reply.join();
    }

    private static Outcome runJob(
            SteppedEngine engine,
            SteppedJobs jobs,
            Crashes crashes,
            Command command,
            Map<String, String> after,
            boolean detached) {
        long earlier = jobs.lastId;
        crashes.job = before -> after;
        crashes.listedJob = () -> jobs.lastId == earlier ? -1 : jobs.lastId;
        engine.beforeCommand = () -> crashes.requireAllowed(engine);
        Outcome outcome = jobs.run(command, detached);
        engine.beforeCommand = () -> {};
        crashes.allowed.set(0, after);
        crashes.job = null;
        crashes.listedJob = () -> 0;
        return outcome;
    }
}
