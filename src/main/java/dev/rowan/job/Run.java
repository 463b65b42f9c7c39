package dev.rowan.job;

import static java.util.Objects.requireNonNullElse;

import dev.rowan.engine.Command;
import dev.rowan.engine.Faults;
import dev.rowan.engine.Import;
import dev.rowan.engine.Job;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.Owner;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.Scoped;
import dev.rowan.engine.Upkeep;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Drives a job that is open, on the calling thread, until it has ended and been cleared up after. */
final class Run {
    /** A job that keeps losing its driver may be the cause of that. */
    static final int MOST_TURNS = 4;

    /** An import larger than this is not worth trying in one piece. */
    private static final long MOST_BRIEF_IMPORT_BYTES = 1 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(Run.class);

    private final Shop shop;
    private final Job job;
    private final Owner owner;
    private final Steps afterwards;
    private volatile Turn turn;

    /** Set while a step that may have finished the job has an unknown fate, and nothing written since says otherwise. */
    private @Nullable Refusal inDoubt;

    Run(Shop shop, Job job, Owner owner) {
        this.owner = owner;
        this.shop = shop;
        this.job = job;
        this.afterwards = new Steps(shop.database(), shop.requireOpen());
        this.turn = new Turn(shop, job.id(), owner, job.turn().number());
    }

    static boolean mayBeBrief(Command command) {
        Command bare = command.bare();
        return bare.fitsLog() && !(bare instanceof Import file && file.rowBytes() > MOST_BRIEF_IMPORT_BYTES);
    }

    /** Any thread. A job that is not recorded yet counts as running. */
    boolean isRunningFor(Owner asker) {
        if (!job.owner().equals(asker.id())) {
            return false;
        }
        Job record = shop.find(job.id());
        return record == null || record.result() == null;
    }

    /** Any thread. */
    Command beat() {
        return turn.beat();
    }

    /** Returns the job's result, or null if another has ended it or is to. */
    @Nullable
    Outcome run(Work work) {
        int pagesBefore = pages();
        Outcome result = null;
        boolean kept = false;
        try (work) {
            Command command = work.prepare();
            result = inTurns(command);
            kept = command == null || !command.dryRun();
        } catch (Turn.Held e) {
            Outcome failed = fail(Janitor.interrupted());
            result = failed == null ? null : new Outcome.Deferred(e.table);
        } catch (Turn.Over e) {
            LOG.debug("Job {} was cancelled or taken over", Job.label(job.id()));
        } catch (RuntimeException | OutOfMemoryError | StackOverflowError e) {
            result = result != null ? result : fail(Faults.explain(e));
        }
        clearUp(!kept && pages() > pagesBefore, result);
        return result;
    }

    /** After a step whose fate is unknown, the only state that the driver can be sure of is the start. */
    private Outcome inTurns(@Nullable Command command) {
        while (true) {
            try {
                if (turn.number() > 0) {
                    new Sweeper(shop, turn.steps).clear();
                }
                return command == null ? Compaction.run(turn) : perform(command);
            } catch (Refusal refusal) {
                inDoubt = refusal.code() == Code.OUTCOME_UNKNOWN ? refusal : null;
                turn.requireCurrent();
                if (refusal.code() != Code.OUTCOME_UNKNOWN
                        || shop.database().isHalted()
                        || turn.number() + 1 >= MOST_TURNS) {
                    throw refusal;
                }
                turn.steps.send(new JobCommand.Restart(job.id(), turn.number(), shop.driver()));
                inDoubt = null;
                turn = new Turn(shop, job.id(), owner, turn.number() + 1);
            }
        }
    }

    private Outcome perform(Command asked) {
        turn.restrictTo(Scoped.in(asked));
        Command command = asked.bare();
        if (job.kind() == Job.Kind.DROP) {
            return turn.finishWhole(command);
        }
        // A request that waits has been tried in one piece already, though not with its pages left to be swept.
        boolean untried = job.detached() || (job.kind() == Job.Kind.DELETE && !(command instanceof RowChange.Write));
        Outcome whole = untried && mayBeBrief(command) && !command.dryRun() ? turn.finishIfBrief(command) : null;
        if (whole != null) {
            return whole;
        }
        RowWork rows = new RowWork(turn);
        if (command instanceof Import file) {
            return rows.load(file);
        }
        if (command instanceof RowChange.DeleteWhere delete) {
            return rows.change(delete.general());
        }
        if (command instanceof RowChange.ByFilter change) {
            return rows.change(change);
        }
        if (command instanceof RowChange.Write write) {
            return rows.delete(write);
        }
        if (command instanceof SchemaChange.Alter alter) {
            return AlterWork.alter(turn, alter);
        }
        if (command instanceof SchemaChange.CreateIndex create) {
            return IndexWork.build(turn, create.table(), create.index());
        }
        return command instanceof RowChange.Insert insert
                ? rows.insert(insert, job.ticket() != null)
                : rows.batch((RowChange.Batch) command, job.ticket() != null);
    }

    /** If even this cannot be written, the job is left to the janitor, which fails one that a request waited for. */
    private @Nullable Outcome fail(Refusal why) {
        // Once the job has been failed, it is known that nothing was applied.
        Refusal known = why.code() == Code.OUTCOME_UNKNOWN ? Janitor.interrupted() : why;
        try {
            turn.steps.send(new JobCommand.Fail(job.id(), turn.number(), shop.now(), known));
            return new Outcome.Refused(known);
        } catch (Turn.Over e) {
            return null;
        } catch (Refusal unwritten) {
            return new Outcome.Refused(requireNonNullElse(inDoubt, why));
        }
    }

    /** What is undone leaves the file no longer than it was, as far as other writers allow. */
    private void clearUp(boolean grewInVain, @Nullable Outcome result) {
        try {
            new Sweeper(shop, afterwards).clear();
            if (result instanceof Outcome.Refused refused && refused.refusal().code() == Code.DISK_FULL) {
                new Compaction(shop, afterwards, pages -> {}).shrink();
            } else if (grewInVain) {
                afterwards.send(new Upkeep.Shrink());
            }
        } catch (RuntimeException e) {
            LOG.debug("Clearing up after job {} is left for later", Job.label(job.id()), e);
        }
    }

    private int pages() {
        return shop.look(view -> view.stored().space().pages());
    }
}
