package dev.rowan.query;

import dev.rowan.tree.Spread;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Visits every row of a plan, in no order. Many rows are cut into pieces by key, which idle threads take in turn with
 * the caller's, each with a visitor of its own.
 */
final class Sweep {
    private static final int ROWS_PER_PIECE = 16_384;
    private static final int MAX_PIECES = 128;

    /** One thread's part of the work. */
    interface Visitor {
        void visit(Scan match);

        /** Hands its results on. No two visitors do so at once. */
        void finish();
    }

    private final Plan plan;
    private final long rows;
    private final BitSet wanted;
    private final Effort effort;
    private final Supplier<Visitor> visitors;
    private final List<Range> pieces;
    private final Object finishing = new Object();

    // Guarded by this.
    private int taken;
    private int helping;
    private volatile @Nullable Throwable failure;

    private Sweep(Plan plan, long rows, List<Range> pieces, BitSet wanted, Effort effort, Supplier<Visitor> visitors) {
        this.plan = plan;
        this.rows = rows;
        this.pieces = pieces;
        this.wanted = wanted;
        this.effort = effort;
        this.visitors = visitors;
    }

    /** Windows on a plan of about so many entries, ascending, which together leave out no key. */
    static List<Range> pieces(Plan plan, long rows) {
        int count = plan.terms() == null ? (int) Math.min(MAX_PIECES, rows / ROWS_PER_PIECE) : 1;
        List<Range> pieces = new ArrayList<>();
        byte[] low = {};
        if (count > 1) {
            List<Range> ranges = plan.access().ranges();
            byte[] high = ranges.get(ranges.size() - 1).high();
            for (byte[] key : Spread.dividers(
                    plan.pages(),
                    plan.access().tree(plan.table()),
                    ranges.get(0).low(),
                    high,
                    count)) {
                pieces.add(new Range(low, key));
                low = key;
            }
        }
        pieces.add(new Range(low, null));
        return pieces;
    }

    /** Over the whole of a plan of about so many entries. */
    static void run(Plan plan, long rows, BitSet wanted, Effort effort, Supplier<Visitor> visitors) {
        run(plan, rows, pieces(plan, rows), wanted, effort, visitors);
    }

    /** Over some of the plan's {@link #pieces}. */
    static void run(
            Plan plan, long rows, List<Range> pieces, BitSet wanted, Effort effort, Supplier<Visitor> visitors) {
        if (pieces.size() > 1) {
            effort.supervisor().proceedHeavily();
        }
        Sweep sweep = new Sweep(plan, rows, pieces, wanted, effort, visitors);
        int lent = 0;
        while (lent + 1 < pieces.size() && effort.supervisor().lend(sweep::help)) {
            lent++;
        }
        sweep.work(false);
        sweep.awaitHelpers();
    }

    /** A helper that starts after the last piece was taken touches nothing, as the query may be over. */
    private void help() {
        synchronized (this) {
            if (taken == pieces.size() || failure != null) {
                return;
            }
            helping++;
        }
        work(true);
        synchronized (this) {
            helping--;
            notifyAll();
        }
    }

    private void work(boolean lent) {
        try {
            Visitor visitor = visitors.get();
            Plan own = plan.forScanOf(rows);
            Scan scan = own.scan(wanted);
            Effort.Pace pace = effort.pace();
            for (Range piece; !(lent && effort.supervisor().othersWait()) && (piece = take()) != null; ) {
                visitAll(scan.open(own.pages(), own.entries(piece, false, pace)), visitor, pace);
            }
            synchronized (finishing) {
                if (failure == null) {
                    visitor.finish();
                }
            }
        } catch (RuntimeException | Error e) {
            fail(e);
        }
    }

    private static void visitAll(Scan scan, Visitor visitor, Effort.Pace pace) {
        while (scan.next(pace)) {
            visitor.visit(scan);
        }
    }

    private synchronized @Nullable Range take() {
        return taken == pieces.size() || failure != null ? null : pieces.get(taken++);
    }

    private synchronized void fail(Throwable first) {
        failure = failure == null ? first : failure;
    }

    /** Also after a failure: the caller may close the snapshot that they read. */
    private synchronized void awaitHelpers() {
        boolean interrupted = false;
        while (helping > 0) {
            try {
                wait();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        if (failure instanceof Error error) {
            throw error;
        }
        if (failure instanceof RuntimeException exception) {
            throw exception;
        }
    }
}
