package dev.rowan.job;

import static dev.rowan.job.JobFixture.BY_NAME;
import static dev.rowan.job.JobFixture.deleteBelow;
import static dev.rowan.job.JobFixture.named;
import static dev.rowan.job.JobFixture.schema;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Command;
import dev.rowan.engine.DataDirectory;
import dev.rowan.engine.Job;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.TestEngine;
import dev.rowan.table.Hold;
import dev.rowan.table.OnConflict;
import dev.rowan.table.Table;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JanitorTest {
    private final JobFixture db = new JobFixture();
    private final Table table = db.filled(schema("t", BY_NAME), 3_000);
    private SimulatedDisk crashed;
    private byte[] backup;

    @AfterEach
    void check() {
        db.close();
    }

    @ParameterizedTest(name = "answered with 202: {0}")
    @ValueSource(booleans = {true, false})
    void anInterruptedJobStartsAgainOnlyIfNobodyWaitedForIt(boolean detached) {
        runAndInterrupt(deleteBelow(table, 2_500), detached);
        assertEnds(crashed, detached ? Job.State.DONE : Job.State.FAILED, detached ? 500 : 3_000);
    }

    @Test
    void anInterruptedImportFailsAsItsFileIsGone() {
        runAndInterrupt(
                TestEngine.importing(table.schema(), table.id(), OnConflict.ERROR, named(3_000, 9_000, id -> "n")),
                true);
        assertEnds(crashed, Job.State.FAILED, 3_000);
    }

    @Test
    void aBackupTakenInTheMiddleOfADeleteRestoresEveryRowAndKeepsThem() {
        runAndInterrupt(deleteBelow(table, 2_500), true);
        SimulatedDisk target = new SimulatedDisk(1);
        DataDirectory.restore(new ByteArrayInputStream(backup), "it", target, TestEngine.settings(512, 1 << 20), false);
        assertEnds(target, Job.State.FAILED, 3_000);
    }

    @Test
    void aStoppedDatabaseIsCompactedWithoutTheUnfinishedWork() {
        runAndInterrupt(deleteBelow(table, 2_500), false);
        DataDirectory.compact(crashed, TestEngine.settings(512, 1 << 20));
        assertEnds(crashed, Job.State.FAILED, 3_000);
    }

    @Test
    void anEndedJobIsKeptForADay() {
        db.jobs.run(deleteBelow(table, 1), true);
        db.jobs.nowMillis += Job.KEEP_MILLIS;
        db.jobs.janitorsRound();
        assertThat(db.jobs.find(db.jobs.lastId).result()).isEqualTo(new Outcome.Deleted(1));
        db.jobs.nowMillis++;
        db.jobs.janitorsRound();
        assertThat(db.jobs.find(db.jobs.lastId)).isNull();
    }

    private void runAndInterrupt(Command command, boolean detached) {
        db.betweenSteps(step -> {
            if (step == 10) {
                assertThat(db.<Hold>look(view -> view.holdOn("t"))).isNotNull();
                crashed = db.disk.afterPowerCut();
                backup = db.look(TestEngine::backup);
            }
        });
        db.jobs.run(command, detached);
    }

    private void assertEnds(SimulatedDisk disk, Job.State state, int rows) {
        try (JobFixture restarted = new JobFixture(disk, 512)) {
            assertThat(restarted.rows("t")).hasSize(3_000);
            restarted.jobs.janitorsRound();
            assertThat(restarted.jobs.find(db.jobs.lastId).state()).isEqualTo(state);
            assertThat(restarted.rows("t")).hasSize(rows);
        }
    }
}
