package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Eventually;
import dev.rowan.Seeds;
import dev.rowan.disk.DiskException;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.table.Code;
import dev.rowan.table.Index;
import dev.rowan.table.OnConflict;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class FailingDiskTest {
    private static final int REQUESTS = 40;

    static Stream<Arguments> faults() {
        return Seeds.of(1)
                .boxed()
                .flatMap(seed -> Stream.of(SimulatedDisk.Step.values()).map(step -> Arguments.of(step, seed)));
    }

    @ParameterizedTest(name = "{0}, seed {1}")
    @MethodSource("faults")
    void failingTheNthStepLosesNothingForEveryN(SimulatedDisk.Step kind, long seed) {
        int nth = 0;
        for (boolean failed = true; failed; nth++) {
            SimulatedDisk disk = new SimulatedDisk(seed + nth);
            AtomicInteger left = new AtomicInteger(nth);
            disk.before = step -> {
                if (step == kind && left.getAndDecrement() == 0) {
                    throw new DiskException(
                            kind == SimulatedDisk.Step.READ ? DiskException.Kind.READ : DiskException.Kind.WRITE,
                            "Input/output error",
                            null);
                }
            };
            List<Map<String, String>> allowed = runUntilRefused(disk, seed);
            failed = left.get() < 0;
            verify(disk.afterPowerCut(), allowed);
            SimulatedDisk restarted = disk.afterKill();
            verify(restarted.afterKill(), allowed);
            Map<String, String> shown = verify(restarted, allowed);
            verify(restarted.afterPowerCut(), List.of(shown));
        }
        assertThat(nth).isGreaterThan(20);
    }

    @Test
    void aDiskThatFillsAtAnyPointRefusesCleanlyAndResumes() {
        int refusals = 0;
        for (long spare = 0; spare < 700 << 10; spare += 12 << 10) {
            Workload workload = new Workload(new Random(spare), 512);
            try (TestEngine db = new TestEngine(new SimulatedDisk(spare), settings())) {
                db.disk.capacityBytes = db.disk.usedBytes() + spare;
                for (int i = 0; i < REQUESTS; i++) {
                    Map<String, String> before = workload.model();
                    Workload.Request request = workload.next();
                    Code code = TestEngine.code(db.submit(request.command()));
                    if (code == Code.DISK_FULL) {
                        refusals++;
                        assertThat(contents(db.engine).equals(before))
                                .as("a refused write changes nothing")
                                .isTrue();
                        verify(db.disk.afterPowerCut(), List.of(before));
                        db.disk.capacityBytes += 300 << 10;
                        code = TestEngine.code(db.submit(request.command()));
                    }
                    assertThat(code).as("with %d bytes to spare", spare).isIn(null, Code.NOT_FOUND);
                }
                verify(db.disk.afterPowerCut(), List.of(workload.model()));
            }
        }
        assertThat(refusals).isGreaterThan(10);
    }

    @Test
    void withoutTheSpaceToFinishRecoveryItServesReadsUntilThereIs() {
        SimulatedDisk image;
        try (TestEngine db = new TestEngine()) {
            db.apply(TestEngine.insert(
                    db.table("users"), OnConflict.ERROR, IntStream.range(0, 300).mapToObj(id ->
                            new Object[] {id, "u", "e"})));
            image = db.disk.afterKill();
        }
        image.open("rowan.journal").truncate(0);
        image.capacityBytes = 0;
        try (TestEngine db = new TestEngine(image, TestEngine.settings(4096, 4 << 20))) {
            Command write = new RowChange.Write(TestEngine.put(db.table("users"), 300, "u", "e"));
            assertThat(db.rows("users")).hasSize(300);
            assertThat(db.engine.whyNotReady()).isNotNull();
            assertThat(TestEngine.code(db.submit(write))).isEqualTo(Code.DISK_FULL);
            image.capacityBytes = Long.MAX_VALUE;
            Eventually.holds("it is ready without being written to", () -> db.engine.whyNotReady() == null);
            db.apply(write);
            assertThat(db.rows("users")).hasSize(301);
        }
    }

    @Test
    void anIndexBuildInTheLogIsReplayedOnAFullDisk() {
        SimulatedDisk image;
        try (TestEngine db = new TestEngine()) {
            db.apply(TestEngine.insert(
                    db.table("users"),
                    OnConflict.ERROR,
                    IntStream.range(0, 3_000).mapToObj(id -> new Object[] {id, "u", "person" + id})));
            db.apply(new SchemaChange.CreateIndex("users", new Index("by_email", List.of("email"), false)));
            image = db.disk.afterKill();
        }
        image.capacityBytes = 0;
        // Neither the sort nor the pages fit this memory.
        try (TestEngine db = new TestEngine(image, TestEngine.settings(4096, 64 << 10))) {
            assertThat(db.rows("users")).hasSize(3_000);
            assertThat(db.table("users").schema().indexes()).hasSize(1);
        }
    }

    @Test
    void whatAFullDiskServesAfterAKillOutlivesAPowerCut() {
        List<SimulatedDisk> images = new ArrayList<>();
        try (TestEngine db = new TestEngine()) {
            db.disk.before = step -> images.add(db.disk.afterKill());
            db.apply(new RowChange.Write(TestEngine.put(db.table("users"), 1, "u", "e")));
            db.disk.before = step -> {};
        }
        SimulatedDisk beforeSync = images.get(images.size() - 1);
        beforeSync.open("rowan.journal").truncate(0);
        beforeSync.capacityBytes = 0;
        try (TestEngine db = new TestEngine(beforeSync, settings())) {
            assertThat(db.rows("users")).hasSize(1);
            IntStream.range(0, 20).forEach(cut -> verify(beforeSync.afterPowerCut(), List.of(contents(db.engine))));
        }
    }

    @Test
    void anUnexpectedErrorFailsWaitingRequestsAndLeavesReadsWorking() {
        try (TestEngine db = new TestEngine()) {
            Command write = new RowChange.Write(TestEngine.put(db.table("users"), 1, "u", "e"));
            CompletableFuture<CompletableFuture<Outcome>> waiting = new CompletableFuture<>();
            db.disk.before = step -> {
                if (step == SimulatedDisk.Step.SYNC) {
                    waiting.complete(db.engine.submit(write));
                    throw new StackOverflowError();
                }
            };
            assertThat(TestEngine.code(db.submit(write))).isEqualTo(Code.OUTCOME_UNKNOWN);
            assertThat(TestEngine.code(waiting.join().join())).isEqualTo(Code.NOT_APPLIED);
            assertThat(TestEngine.code(db.submit(write))).isEqualTo(Code.NOT_APPLIED);
            assertThat(db.engine.whyNotReady().detail()).contains("Restart");
            assertThat(db.rows("users")).isEmpty();
        }
    }

    /** Returns the states that a recovery may give. */
    private static List<Map<String, String>> runUntilRefused(SimulatedDisk disk, long seed) {
        Workload workload = new Workload(new Random(seed), 512);
        Map<String, String> answered = workload.model();
        try (Engine engine = Engine.open(disk, settings())) {
            for (int i = 0; i < REQUESTS; i++) {
                Workload.Request request = workload.next();
                Code code = TestEngine.code(engine.submit(request.command())
                        .orTimeout(60, TimeUnit.SECONDS)
                        .join());
                if (code != null && code != Code.NOT_FOUND) {
                    assertThat(code).isIn(Code.INTERNAL, Code.NOT_APPLIED, Code.OUTCOME_UNKNOWN);
                    assertThat(contents(engine).equals(answered))
                            .as("reads go on, over the last answered state")
                            .isTrue();
                    return code == Code.OUTCOME_UNKNOWN ? List.of(answered, request.after()) : List.of(answered);
                }
                answered = request.after();
            }
        } catch (DiskException e) {
            assertThat(e)
                    .as("only the injected fault may stop a start or a close")
                    .hasMessage("Input/output error");
        }
        return List.of(answered);
    }

    private static Map<String, String> verify(SimulatedDisk image, List<Map<String, String>> allowed) {
        try (TestEngine db = new TestEngine(image, settings())) {
            Map<String, String> found = contents(db.engine);
            assertThat(allowed.contains(found))
                    .as("answered writes are there, and others whole or absent")
                    .isTrue();
            return found;
        }
    }

    private static Map<String, String> contents(Engine engine) {
        try (View view = engine.read()) {
            return Workload.contents(view);
        }
    }

    private static Settings settings() {
        return TestEngine.settings(512, 48 << 10);
    }
}
