package dev.rowan.engine;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.feed.Trimmer;
import dev.rowan.page.Transaction;
import dev.rowan.table.Holds;
import dev.rowan.table.Tidying;
import java.util.Arrays;
import java.util.List;
import org.apiguardian.api.API;

/** Commands that change no row, and that anyone may send at any time and any number of times. */
@API(status = API.Status.INTERNAL)
public sealed interface Upkeep extends Command {
    @Override
    default int formatVersion() {
        return 2;
    }

    /** Undoes or frees about so many of the pages that jobs have left behind. */
    record Sweep(int pages) implements Upkeep {
        public static boolean isDue(View view) {
            return Holds.wantsSweep(view.stored(), view.holds());
        }

        @Override
        public Outcome apply(Workspace workspace) {
            workspace.tables().holds().sweep(pages);
            return new Outcome.Stepped(null);
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.SWEEP.start(out).putVarint(pages);
        }
    }

    /** Gives an undone job's tables back to their writers. */
    record Release(long job) implements Upkeep {
        @Override
        public Outcome apply(Workspace workspace) {
            workspace.tables().holds().release(job);
            return new Outcome.Stepped(null);
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.RELEASE.start(out).putLong(job);
        }
    }

    /** Deletes up to so many receipts, and as many ended jobs, that have been kept long enough. */
    record Expire(long millis, int most) implements Upkeep {
        public static boolean isDue(View view, long millis) {
            return Receipts.hasExpired(view.stored(), millis)
                    || JobRecords.oldestExpired(view.stored(), millis) != null;
        }

        @Override
        public Outcome apply(Workspace workspace) {
            Transaction transaction = workspace.transaction();
            Receipts.expire(transaction, millis, most);
            byte[] job;
            for (int i = 0; i < most && (job = JobRecords.oldestExpired(transaction, millis)) != null; i++) {
                SystemTree.writer(transaction).delete(job);
            }
            return new Outcome.Stepped(null);
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.EXPIRE.start(out).putLong(millis).putVarint(most);
        }
    }

    /** Deletes up to so many records of changes: of the tables with these ids, and those that no feed leads to. */
    record Trim(List<Long> tables, long micros, int most) implements Upkeep {
        @Override
        public Outcome apply(Workspace workspace) {
            Trimmer.step(workspace.transaction(), tables, micros, most);
            return new Outcome.Stepped(null);
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.TRIM
                    .start(out)
                    .putList(tables, (id, list) -> list.putVarint(id))
                    .putLong(micros)
                    .putVarint(most);
        }
    }

    /** Packs a tree's leaves, or moves its pages away from the end of the file, as {@link Tidying} describes. */
    record Tidy(boolean packs, String table, int tree, byte[] from, int pages) implements Upkeep {
        @Override
        public Outcome apply(Workspace workspace) {
            Tidying tidying = workspace.tables().tidying();
            return new Outcome.Stepped(
                    packs ? tidying.pack(table, tree, from, pages) : tidying.move(table, tree, from, pages));
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.TIDY
                    .start(out)
                    .putBoolean(packs)
                    .putText(table)
                    .putVarint(tree)
                    .putSized(from)
                    .putVarint(pages);
        }
    }

    /** Cuts off the free pages that end the file, and has the lowest of the others reused first. */
    record Shrink() implements Upkeep {
        @Override
        public Outcome apply(Workspace workspace) {
            workspace.transaction().sortFreePages();
            return new Outcome.Stepped(null);
        }

        @Override
        public void encode(ByteWriter out) {
            Tag.SHRINK.start(out);
        }
    }

    /**
     * Frees the pages that a {@link Census} found lost. Their numbers hold for this one file, so it is never logged or
     * sent to a replica, and it alone of these commands must not be sent twice.
     */
    record Reclaim(int[] pages) implements Upkeep {
        private static final byte[] DUE = SystemTree.Kind.LOST_PAGES.key().toArray();

        public static boolean isDue(View view) {
            return SystemTree.get(view.stored(), DUE) != null;
        }

        static void noteDue(Transaction transaction) {
            SystemTree.writer(transaction).put(DUE, new byte[0]);
        }

        @Override
        public Outcome apply(Workspace workspace) {
            Arrays.stream(pages).forEach(workspace.transaction()::free);
            SystemTree.writer(workspace.transaction()).delete(DUE);
            return new Outcome.Stepped(null);
        }

        @Override
        public boolean fitsLog() {
            return false;
        }

        @Override
        public void encode(ByteWriter out) {
            throw new UnsupportedOperationException("page numbers are never logged");
        }
    }
}
