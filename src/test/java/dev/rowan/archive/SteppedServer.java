package dev.rowan.archive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.Scratch;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.engine.Command;
import dev.rowan.engine.Commit;
import dev.rowan.engine.CommitListener;
import dev.rowan.engine.Observer;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.Settings;
import dev.rowan.engine.SteppedEngine;
import dev.rowan.engine.TestEngine;
import dev.rowan.engine.View;
import dev.rowan.engine.Workload;
import dev.rowan.page.PageLimits;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** An engine and its archiving, both turned by the calling thread, on a clock that ticks with each command. */
final class SteppedServer implements AutoCloseable {
    static final Settings SETTINGS = new Settings(
            512, PageLimits.ofCache(96 * 512), 64 << 10, 600_000, 2 << 10, 16, Runnable::run, Observer.NONE);

    static final long FOR_EVER = Long.MAX_VALUE / 4;
    static final Policy ROOMY = new Policy(FOR_EVER, 4 << 10, 1 << 30, 1 << 30);

    final SimulatedDisk disk;
    final SteppedEngine engine;
    final Backlog backlog;
    final Shipper shipper;
    Runnable beforeCommand = () -> {};

    private final AtomicLong clock;

    SteppedServer(SimulatedDisk disk, Bucket bucket, Policy policy, AtomicLong clock) {
        this.disk = disk;
        this.clock = clock;
        this.backlog = new Backlog(policy, () -> {});
        this.engine = new SteppedEngine(disk, SETTINGS.heardBy(new CommitListener() {
            @Override
            public void startsAt(Commit commit, Scratch scratch) {
                backlog.startsAt(commit, scratch);
            }

            /** Without the time that it took, which no seed repeats. */
            @Override
            public void committed(Commit commit, byte[] record, long workNanos) {
                backlog.committed(commit, record, 0);
            }
        }));
        this.shipper = new Shipper(new Archive(bucket), policy, backlog, engine, clock::get, clock.addAndGet(10));
        engine.beforeCommand = () -> {
            beforeCommand.run();
            engine.micros = clock.addAndGet(10);
        };
    }

    static AtomicLong newClock() {
        return new AtomicLong(1_700_000_000_000_000L);
    }

    static SimulatedDisk restore(Bucket bucket, long micros) {
        SimulatedDisk target = new SimulatedDisk(micros);
        Restore.run(new Archive(bucket), micros, target, SETTINGS, false, (done, total) -> {});
        return target.afterPowerCut();
    }

    /** Of a database that must be sound. */
    static Map<String, String> contents(SimulatedDisk disk) {
        try (SteppedEngine opened = new SteppedEngine(disk, SETTINGS);
                View view = opened.read()) {
            assertThat(view.check()).isEmpty();
            return Workload.contents(view);
        }
    }

    Map<String, String> contents() {
        try (View view = engine.read()) {
            return Workload.contents(view);
        }
    }

    /** Returns the time of its commit. */
    long putUser(int id) {
        try (View view = engine.read()) {
            Command write = new RowChange.Write(TestEngine.put(view.table("users"), id, "user" + id, "at " + clock));
            assertThat(TestEngine.code(engine.submit(write).join())).isNull();
        }
        return clock.get();
    }

    /** Until the archive has everything. */
    SteppedServer settle() {
        for (int round = 0; round < 4; round++) {
            shipper.sendCommits(false);
            for (boolean more = true; more; ) {
                more = shipper.doChores(false);
            }
        }
        assertThat(shipper.isDone()).isTrue();
        assertThat(shipper.behindSinceMicros()).isZero();
        return this;
    }

    /** As a kill would. */
    @Override
    public void close() {
        shipper.close();
        engine.close();
    }
}
