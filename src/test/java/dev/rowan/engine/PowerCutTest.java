package dev.rowan.engine;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.DiskException;
import dev.rowan.tree.Reshape;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class PowerCutTest {
    private static final List<Reshape> RESHAPES =
            List.of(Reshape.LEAF_SPLIT, Reshape.INTERNAL_SPLIT, Reshape.LEAF_MERGE, Reshape.INTERNAL_MERGE);

    /** A run goes on past its crash points until it has met every case, and fails if these seeds have not. */
    private static final int MOST_SEEDS_TO_COVER = 40;

    private static final int MOST_SEEDS_TO_FIND_A_LOSS = 60;

    @Test
    void everyCrashKeepsAnsweredWritesAndWholeRequests() {
        int wanted = Integer.getInteger("rowan.crashPoints", 4_000);
        Long only = Long.getLong("rowan.seed");

        Set<Reshape> reshapes = EnumSet.noneOf(Reshape.class);
        int crashPoints = 0;
        int besideCheckpoints = 0;
        boolean spilled = false;
        boolean covered;
        long seed = requireNonNullElse(only, 0L);
        do {
            Simulation run = simulate(seed++, Simulation::run);
            crashPoints += run.crashes.count;
            besideCheckpoints += run.commitsDuringCheckpoints;
            spilled |= run.spilled;
            reshapes.addAll(run.reshapes);
            covered = reshapes.containsAll(RESHAPES) && besideCheckpoints > 0 && spilled;
        } while (only == null && (crashPoints < wanted || seed < 4 || (!covered && seed < MOST_SEEDS_TO_COVER)));
        System.out.println("Recovered from " + crashPoints + " crashes, over " + seed + " seeds");
        if (only == null) {
            assertThat(reshapes).containsAll(RESHAPES);
            assertThat(besideCheckpoints).isPositive();
            assertThat(spilled).isTrue();
        }
    }

    @Test
    void everyCrashInsideAJobLeavesItWholeOrAbsent() {
        Set<String> jobs = crashInJobs(Simulation::runJobs, 1_000, 4, Workload.LONG_KINDS);
        if (Long.getLong("rowan.seed") == null) {
            assertThat(jobs).anyMatch(job -> job.endsWith("cancelled"));
        }
    }

    @Test
    void everyCrashInsideACascadeLeavesItWholeOrAbsent() {
        crashInJobs(Simulation::runCascades, 400, 1, Set.of("cascade"));
    }

    /** Every place in the source that syncs, as a run of the simulation finds them. */
    static Set<String> syncs() {
        Set<String> callers = new TreeSet<>();
        new Simulation(0, () -> {
                    callers.add(caller());
                    return false;
                })
                .run();
        return callers;
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("syncs")
    void withoutAnyOneSyncTheSimulationFindsALoss(String omitted) {
        Throwable loss = catchThrowable(() -> {
            for (long seed = 0; seed < MOST_SEEDS_TO_FIND_A_LOSS; seed++) {
                new Simulation(seed, () -> caller().equals(omitted)).run();
            }
        });
        assertThat(loss).isInstanceOfAny(AssertionError.class, CannotOpenException.class, DiskException.class);
    }

    /** Runs seeds until there have been enough crashes, and jobs of each kind. Returns the kinds that it met. */
    private static Set<String> crashInJobs(
            UnaryOperator<Simulation> life, int usualCrashes, int leastSeeds, Collection<String> kinds) {
        int wanted = Integer.getInteger("rowan.crashPoints", usualCrashes);
        Long only = Long.getLong("rowan.seed");
        Set<String> jobs = new TreeSet<>();
        int crashPoints = 0;
        long seed = requireNonNullElse(only, 0L);
        do {
            Simulation run = simulate(seed++, life);
            crashPoints += run.crashes.count;
            jobs.addAll(run.jobs);
        } while (only == null
                && (crashPoints < wanted
                        || seed < leastSeeds
                        || (!jobs.containsAll(kinds) && seed < MOST_SEEDS_TO_COVER)));
        System.out.println("Recovered from " + crashPoints + " crashes in " + jobs + ", over " + seed + " seeds");
        if (only == null) {
            assertThat(jobs).containsAll(kinds);
        }
        return jobs;
    }

    private static Simulation simulate(long seed, UnaryOperator<Simulation> life) {
        try {
            return life.apply(new Simulation(seed, () -> false));
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("repeat with -Drowan.seed=" + seed, e);
        }
    }

    private static String caller() {
        return StackWalker.getInstance()
                .walk(frames -> frames.filter(
                                frame -> !frame.getClassName().matches(".*(PowerCutTest|SimulatedDisk).*"))
                        .map(frame -> frame.getFileName() + ":" + frame.getLineNumber())
                        .findFirst()
                        .orElseThrow());
    }
}
