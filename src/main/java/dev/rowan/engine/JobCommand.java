package dev.rowan.engine;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The life of a job: it opens, takes steps that no reader sees, and is finished or stopped by one more command. */
@API(status = API.Status.INTERNAL)
public sealed interface JobCommand extends Command {
    @Override
    default int formatVersion() {
        return 2;
    }

    /** The command is kept for a job that is to start again if its driver dies. */
    record Open(Job job, @Nullable Command command) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            if (JobRecords.find(workspace.transaction(), job.id()) != null) {
                throw new Refusal(Code.NOT_APPLIED, "two jobs drew the same id; send this again");
            }
            JobRecords.put(workspace.transaction(), job);
            if (command != null) {
                JobRecords.putCommand(workspace.transaction(), job.id(), command);
            }
            return new Outcome.Accepted(job.id());
        }

        @Override
        public void encode(ByteWriter out) {
            job.encode(Tag.JOB_OPEN.start(out)).putOptional(command == null ? null : command.toBytes());
        }

        static Open decode(ByteReader in) {
            return new Open(Job.decode(in), optional(in));
        }
    }

    record Step(long job, int turn, Task task) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            running(workspace, job, turn);
            return task.apply(workspace, job);
        }

        @Override
        public void encode(ByteWriter out) {
            task.encode(Tag.JOB_STEP.start(out).putLong(job).putVarint(turn));
        }
    }

    /** Says how far the job is, and that its driver lives. */
    record Beat(long job, int turn, long done, long total) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            Job record = running(workspace, job, turn);
            Job.Progress progress =
                    new Job.Progress(done, total, record.progress().beats() + 1);
            JobRecords.put(workspace.transaction(), record.with(record.turn(), progress));
            return new Outcome.Stepped(null);
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.JOB_BEAT.start(out).putLong(job).putVarint(turn).putLong(done).putLong(total);
        }
    }

    /** Does all of a job's work in one command, which leaves the pages of whatever it drops to be swept. */
    record Whole(long job, int turn, long millis, Command command) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            Job record = running(workspace, job, turn);
            workspace.tables().holds().freeLater();
            Outcome result = command.apply(workspace);
            JobRecords.end(workspace, record.with(record.turn(), new Job.Progress(1, 1, 0)), result, millis);
            return result;
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.JOB_WHOLE
                    .start(out)
                    .putLong(job)
                    .putVarint(turn)
                    .putLong(millis)
                    .putSized(command.toBytes());
        }
    }

    /**
     * Makes the steps visible, all at once.
     *
     * @param keep false for a dry run, whose steps are undone instead
     * @param result null to answer with the table's new definition
     */
    record Finish(
            long job,
            int turn,
            long millis,
            long done,
            boolean keep,
            @Nullable Outcome result) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            Job record = running(workspace, job, turn);
            if (keep) {
                workspace.tables().holds().commit(job);
            } else {
                workspace.tables().holds().abort(job);
            }
            Outcome answer = result != null
                    ? result
                    : new Outcome.Defined(workspace
                            .tables()
                            .require(requireNonNull(record.table()))
                            .schema());
            JobRecords.end(workspace, record.with(record.turn(), new Job.Progress(done, done, 0)), answer, millis);
            return answer;
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.JOB_FINISH
                    .start(out)
                    .putLong(job)
                    .putVarint(turn)
                    .putLong(millis)
                    .putLong(done);
            out.putBoolean(keep).putBoolean(result != null);
            if (result != null) {
                result.encode(out);
            }
        }

        static Finish decode(ByteReader in) {
            return new Finish(
                    in.getLong(),
                    in.getCount(),
                    in.getLong(),
                    in.getLong(),
                    in.getBoolean(),
                    in.getBoolean() ? Outcome.decode(in) : null);
        }
    }

    /** Ends the job with nothing applied. */
    record Fail(long job, int turn, long millis, Refusal why) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            return stop(workspace, running(workspace, job, turn), why, millis);
        }

        @Override
        public void encode(ByteWriter out) {
            why.encode(Tag.JOB_FAIL.start(out).putLong(job).putVarint(turn).putLong(millis));
        }
    }

    /** As {@link Fail}, at a client's wish, and in whatever turn. */
    record Cancel(long job, long millis) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            Job record = JobRecords.find(workspace.transaction(), job);
            if (record == null || !record.isListed()) {
                throw notFound(Job.label(job));
            }
            String name = "job " + Job.label(job);
            return switch (record.state()) {
                case RUNNING ->
                    stop(
                            workspace,
                            record,
                            new Refusal(Code.CANCELLED, name + " was cancelled; nothing of it was applied"),
                            millis);
                case CANCELLED -> new Outcome.Dropped();
                case DONE -> throw new Refusal(Code.TOO_LATE, name + " has been applied");
                case FAILED -> throw new Refusal(Code.TOO_LATE, name + " has failed; nothing of it was applied");
            };
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.JOB_CANCEL.start(out).putLong(job).putLong(millis);
        }
    }

    /** Undoes a turn, and gives the next to a driver. */
    record Restart(long job, int turn, long driver) implements JobCommand {
        @Override
        public Outcome apply(Workspace workspace) {
            Job record = running(workspace, job, turn);
            workspace.tables().holds().abort(job);
            JobRecords.put(workspace.transaction(), record.with(new Job.Turn(turn + 1, driver), Job.Progress.NONE));
            return new Outcome.Stepped(null);
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.JOB_RESTART.start(out).putLong(job).putVarint(turn).putLong(driver);
        }
    }

    static Refusal notFound(String label) {
        return new Refusal(
                Code.NOT_FOUND,
                "there is no job " + Refusal.quote(label) + "; GET /v1/jobs lists those of the last 24 hours");
    }

    private static Job running(Workspace workspace, long id, int turn) {
        Job job = JobRecords.find(workspace.transaction(), id);
        if (job == null || !job.isRunningIn(turn)) {
            throw new Refusal(Code.NOT_APPLIED, "job " + Job.label(id) + " has ended or started again");
        }
        return job;
    }

    private static Outcome stop(Workspace workspace, Job job, Refusal why, long millis) {
        workspace.tables().holds().abort(job.id());
        JobRecords.end(workspace, job, new Outcome.Refused(why), millis);
        return new Outcome.Dropped();
    }

    private static @Nullable Command optional(ByteReader in) {
        byte[] bytes = in.getOptional();
        return bytes == null ? null : Command.decode(bytes);
    }
}
