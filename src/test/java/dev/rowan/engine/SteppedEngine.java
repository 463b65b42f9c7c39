package dev.rowan.engine;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.disk.Disk;
import dev.rowan.disk.Scratch;
import dev.rowan.page.Pager;
import dev.rowan.table.Refusal;
import java.util.concurrent.CompletableFuture;

/** The engine's own loop, turned by the calling thread, so that a seed repeats exactly. */
public final class SteppedEngine implements Database {
    /** Run before each command that is submitted, which it may put others ahead of. */
    public Runnable beforeCommand = () -> {};

    /** Makes a job go in steps however small it is, and the size of the steps the same on every machine. */
    public boolean defersWholeJobs;

    /** The time that each command is given. */
    public long micros = 1_700_000_000_000_000L;

    private final Scratch scratch;
    private final Settings settings;
    private final Store store;
    private final Inbox inbox;
    private final Writer writer;

    public SteppedEngine(Disk disk, Settings settings) {
        this.scratch = new Scratch(disk);
        this.settings = settings;
        this.store = DataDirectory.open(disk, scratch, settings, false);
        this.inbox = new Inbox(settings.queueCommands());
        this.writer = new Writer(store, inbox, settings.observer());
    }

    CompletableFuture<Outcome> queue(Command command) {
        return queue(new Submission(new Timed(micros, command), 0)).reply;
    }

    /** Commits the next group of what is queued. */
    void commitNext() {
        try {
            writer.commitNext(0);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    void maintain() {
        store.maintain();
    }

    @Override
    public CompletableFuture<Outcome> submit(Command command) {
        return run(command, Submission.Terms.UNLIMITED).reply;
    }

    @Override
    public CompletableFuture<Attempt> attempt(Command command) {
        if (defersWholeJobs && command instanceof JobCommand.Whole) {
            return CompletableFuture.completedFuture(new Attempt(new Outcome.Deferred(null), 0));
        }
        return run(command, Submission.Terms.BRIEF)
                .attempt()
                .thenApply(done -> defersWholeJobs ? new Attempt(done.outcome(), 1_000_000) : done);
    }

    @Override
    public View read() {
        return store.read();
    }

    @Override
    public Refusal whyNotReady() {
        return null;
    }

    @Override
    public boolean isHalted() {
        return false;
    }

    @Override
    public Scratch scratch() {
        return scratch;
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public int queueDepth() {
        return inbox.size();
    }

    @Override
    public Pager.Stats pageStats() {
        return store.pageStats();
    }

    @Override
    public void stopWriting() {
        store.checkpointAndShrink(0);
    }

    /** As a kill would: without a last checkpoint. */
    @Override
    public void close() {
        store.close();
    }

    private Submission queue(Submission submission) {
        assertThat(inbox.offer(submission)).isNull();
        return submission;
    }

    private Submission run(Command command, Submission.Terms terms) {
        beforeCommand.run();
        Submission submission = queue(new Submission(new Timed(micros, command), 0, terms));
        while (!submission.reply.isDone()) {
            commitNext();
            maintain();
        }
        return submission;
    }
}
