package dev.rowan.engine;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.page.Transaction;
import dev.rowan.table.Catalog;
import dev.rowan.table.KeyCodec;
import dev.rowan.tree.Cursor;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apiguardian.api.API;
import org.jspecify.annotations.Nullable;

/** The {@link Job}s in the system tree. The running ones are filed apart, so that finding them takes one descent. */
@API(status = API.Status.INTERNAL)
public final class JobRecords {
    private JobRecords() {}

    public static @Nullable Job find(Pages pages, long id) {
        byte[] running = SystemTree.get(pages, key(SystemTree.Kind.RUNNING_JOB, id));
        byte[] stored = running != null ? running : SystemTree.get(pages, key(SystemTree.Kind.ENDED_JOB, id));
        return stored == null ? null : Job.decode(new ByteReader(stored));
    }

    /** The newest first. */
    public static Stream<Job> running(Pages pages) {
        return newestFirst(pages, SystemTree.Kind.RUNNING_JOB);
    }

    /** The newest first. */
    public static Stream<Job> ended(Pages pages) {
        return newestFirst(pages, SystemTree.Kind.ENDED_JOB);
    }

    /** What a running job was asked to do, unless that was too large to keep or is known only to its request. */
    public static @Nullable Command command(Pages pages, long id) {
        byte[] stored = SystemTree.get(pages, key(SystemTree.Kind.JOB_COMMAND, id));
        return stored == null ? null : Command.decode(stored);
    }

    static void put(Transaction transaction, Job job) {
        SystemTree.Kind kind = job.result() == null ? SystemTree.Kind.RUNNING_JOB : SystemTree.Kind.ENDED_JOB;
        SystemTree.writer(transaction)
                .put(key(kind, job.id()), job.encode(new ByteWriter()).toArray());
    }

    static void putCommand(Transaction transaction, long id, Command command) {
        SystemTree.writer(transaction).put(key(SystemTree.Kind.JOB_COMMAND, id), command.toBytes());
    }

    /** Files the result, and settles what a repeat of the job's request gets. */
    static void end(Workspace workspace, Job job, Outcome result, long millis) {
        Transaction transaction = workspace.transaction();
        SystemTree.writer(transaction).delete(key(SystemTree.Kind.RUNNING_JOB, job.id()));
        SystemTree.writer(transaction).delete(key(SystemTree.Kind.JOB_COMMAND, job.id()));
        if (job.isListed()) {
            put(transaction, job.endedWith(result, millis));
        }
        Ticket ticket = job.ticket();
        if (ticket == null
                || !new Outcome.Accepted(job.id())
                        .equals(Receipts.find(transaction, transaction.formatVersion(), ticket))) {
            return;
        }
        if (result instanceof Outcome.Refused refused && !Faults.isVerdict(refused.refusal())) {
            Receipts.remove(transaction, ticket.key());
        } else if (result instanceof Outcome.Refused || !job.detached()) {
            Receipts.store(workspace, ticket, result);
        }
    }

    static byte @Nullable [] oldestExpired(Pages pages, long nowMillis) {
        byte[] key = SystemTree.first(pages, SystemTree.Kind.ENDED_JOB.key().toArray());
        Job oldest = key == null ? null : find(pages, BigEndian.getLong(key, 1));
        return oldest != null && nowMillis - oldest.endedMillis() > Job.KEEP_MILLIS ? key : null;
    }

    private static Stream<Job> newestFirst(Pages pages, SystemTree.Kind kind) {
        Cursor cursor = new Cursor(pages, Catalog.SYSTEM);
        byte[] prefix = kind.key().toArray();
        Function<Boolean, @Nullable Job> current = found -> found && SystemTree.startsWith(cursor.copyKey(), prefix)
                ? Job.decode(new ByteReader(cursor.copyValue()))
                : null;
        return Stream.iterate(
                current.apply(cursor.seekBefore(KeyCodec.above(prefix))),
                Objects::nonNull,
                job -> current.apply(cursor.previous()));
    }

    private static byte[] key(SystemTree.Kind kind, long id) {
        return kind.key().putLong(id).toArray();
    }
}
