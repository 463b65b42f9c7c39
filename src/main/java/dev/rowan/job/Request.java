package dev.rowan.job;

import dev.rowan.bytes.ByteReader;
import dev.rowan.engine.Command;
import dev.rowan.engine.Import;
import dev.rowan.engine.Job;
import dev.rowan.engine.JobCommand;
import dev.rowan.engine.Once;
import dev.rowan.engine.Operation;
import dev.rowan.engine.Owner;
import dev.rowan.engine.RowChange;
import dev.rowan.engine.SchemaChange;
import dev.rowan.engine.Ticket;
import dev.rowan.engine.View;
import dev.rowan.query.condition.Condition;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a job is opened for.
 *
 * @param command null if it is not known yet, or too large to keep
 */
public record Request(
        Job.Kind kind,
        @Nullable String table,
        @Nullable Ticket ticket,
        @Nullable Command command,
        Work work,
        Owner owner,
        boolean dryRun) {
    public Request(
            Job.Kind kind, @Nullable String table, @Nullable Ticket ticket, @Nullable Command command, Work work) {
        this(kind, table, ticket, command, work, Owner.SERVER, false);
    }

    public static Request compaction(@Nullable Ticket ticket) {
        return new Request(Job.Kind.COMPACT, null, ticket, null, Work.COMPACTION);
    }

    /** Null for a command that is never long. */
    static @Nullable Request of(Command command, Owner owner) {
        Request request = of(command);
        return request == null ? null : request.by(owner).withDryRun(command.dryRun());
    }

    static @Nullable Request of(Command command) {
        Command work = command instanceof Once once ? once.command() : command;
        Command bare = command.bare();
        Ticket ticket = command instanceof Once once && !command.dryRun() ? once.ticket() : null;
        BiFunction<Job.Kind, String, Request> kept =
                (kind, table) -> new Request(kind, table, ticket, work, () -> work);
        if (bare instanceof Import file) {
            return new Request(Job.Kind.IMPORT, file.schema().name(), ticket, null, () -> work);
        }
        if (bare instanceof RowChange.Insert || bare instanceof RowChange.Batch) {
            return new Request(Job.Kind.WRITE, null, ticket, null, () -> work);
        }
        if (bare instanceof RowChange.Write write && write.operation().kind() == Operation.Kind.DELETE) {
            return kept.apply(Job.Kind.DELETE, write.operation().table().name());
        }
        if (bare instanceof RowChange.DeleteWhere delete) {
            return kept.apply(Job.Kind.DELETE, delete.table().name());
        }
        if (bare instanceof RowChange.ByFilter change) {
            return kept.apply(
                    change.edit().deletes() ? Job.Kind.DELETE : Job.Kind.UPDATE,
                    change.table().name());
        }
        if (bare instanceof SchemaChange.Alter alter) {
            return kept.apply(Job.Kind.ALTER, alter.table());
        }
        if (bare instanceof SchemaChange.CreateIndex create) {
            return kept.apply(Job.Kind.INDEX, create.table());
        }
        if (bare instanceof SchemaChange.DropIndex drop) {
            return kept.apply(Job.Kind.DROP, drop.table());
        }
        return bare instanceof SchemaChange.DropTable drop ? kept.apply(Job.Kind.DROP, drop.table()) : null;
    }

    /** Whether a single write or a batch may come to far more rows than it names, by a cascade or a test of related rows. */
    static boolean mayReachFar(Command command, View view) {
        Predicate<Operation> cascades = operation -> operation.kind() == Operation.Kind.DELETE
                && !view.cascadesFrom(operation.table().name()).isEmpty();
        if (command.bare() instanceof RowChange.Batch batch) {
            for (ByteReader in = new ByteReader(batch.operations()); in.hasMore(); ) {
                Operation operation = Operation.decode(in);
                Condition where = operation.where();
                if (cascades.test(operation)
                        || (where != null && !where.related().isEmpty())) {
                    return true;
                }
            }
        }
        return command.bare() instanceof RowChange.Write write && cascades.test(write.operation());
    }

    /** About the size of the rows that a command brings. */
    static long bytes(Command command) {
        Command bare = command.bare();

        if (bare instanceof Import file) {
            return file.rowBytes();
        }
        if (bare instanceof RowChange.Batch batch) {
            return batch.operations().length;
        }
        return bare instanceof RowChange.Insert insert ? insert.rows().length : 0;
    }

    public Request by(Owner other) {
        return new Request(kind, table, ticket, command, work, other, dryRun);
    }

    public Request withDryRun(boolean keepsNothing) {
        return new Request(kind, table, ticket, command, work, owner, keepsNothing);
    }

    Job toJob(long id, boolean detached, UUID history, long driver) {
        return new Job(
                id,
                kind,
                table,
                owner.id(),
                detached,
                dryRun,
                history,
                ticket,
                new Job.Turn(0, driver),
                Job.Progress.NONE,
                0,
                null);
    }

    Command opening(Job job) {
        Command open = new JobCommand.Open(job, job.detached() ? command : null);
        return ticket == null ? open : new Once(ticket, open);
    }
}
