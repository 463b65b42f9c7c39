package dev.rowan.query;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Walks a table's matches in key order. If its first stretch shows them to be rare, the next pieces of the table are swept
 * on several threads for the keys of a few matches at a time, and only those rows are visited in order.
 */
final class Scout {
    /** For the keys that have been found ahead. */
    static final int HELD_BYTES = 128 << 10;

    private static final int BYTES_PER_KEY = 32;
    private static final int AIMED_KEYS = HELD_BYTES / BYTES_PER_KEY / 4;

    private final Plan plan;
    private final boolean descending;
    private final Effort effort;
    private final Effort.Pace pace;
    private final Scan scan;
    private final long rows;

    /** What is left after the scan's current entries, in the walk's order. */
    private List<Range> pieces = List.of();

    private long examined;
    private long matched;
    private int mostPieces;
    private int nextPieces = 2;
    private boolean trying = true;

    /** @param rows about how many entries the plan has */
    Scout(Plan plan, long rows, Scan scan, boolean descending, Effort effort, Effort.Pace pace) {
        this.plan = plan;
        this.rows = rows;
        this.scan = scan;
        this.descending = descending;
        this.effort = effort;
        this.pace = pace;
        scan.follow(pace);
    }

    static boolean paysFor(long rows) {
        return rows > 3L * Effort.LIGHT_ROWS;
    }

    /** As {@link Scan#next}, for the scan that it was given open. */
    boolean next() {
        while (trying) {
            if (examined == Effort.LIGHT_ROWS) {
                decide();
                break;
            }
            pace.step();
            if (!scan.advance()) {
                return false;
            }
            boolean matches = scan.matches();
            examined++;
            if (matches) {
                matched++;
                return true;
            }
        }
        while (!scan.next(pace)) {
            if (pieces.isEmpty()) {
                return false;
            }
            sweepAhead();
        }
        return true;
    }

    private void decide() {
        List<Range> all = Sweep.pieces(plan, rows);
        mostPieces = (int) Math.min(all.size(), AIMED_KEYS * examined * all.size() / Math.max(1, matched * rows));
        trying = false;
        if (mostPieces >= 2) {
            Range rest = Range.beyond(scan.entry(), descending);
            pieces = new ArrayList<>(all.stream()
                    .map(rest::intersect)
                    .filter(piece -> !piece.isEmpty())
                    .toList());
            if (descending) {
                Collections.reverse(pieces);
            }
            scan.open(plan.pages(), new Listed(List.of()));
        }
    }

    /** Twice as far each time, so that a page that needs few rows wastes at most as much as it used. */
    private void sweepAhead() {
        effort.supervisor().proceedHeavily();
        List<Range> taken = pieces.subList(0, Math.min(pieces.size(), nextPieces));
        List<byte[]> keys = new ArrayList<>();
        AtomicInteger room = new AtomicInteger(HELD_BYTES);
        Sweep.run(plan, rows, List.copyOf(taken), new BitSet(), effort, () -> new Sweep.Visitor() {
            private final List<byte[]> own = new ArrayList<>();

            @Override
            public void visit(Scan match) {
                if (room.get() >= 0 && room.addAndGet(-match.keyBytes() - BYTES_PER_KEY) >= 0) {
                    own.add(match.key());
                }
            }

            @Override
            public void finish() {
                keys.addAll(own);
            }
        });
        if (room.get() < 0) {
            // They are not rare here, so the rest is walked after all.
            Range first = pieces.get(0);
            Range rest = descending ? new Range(new byte[0], first.high()) : new Range(first.low(), null);
            scan.open(plan.pages(), plan.entries(rest, descending, pace));
            pieces = List.of();
            return;
        }
        Comparator<byte[]> ascending = Arrays::compareUnsigned;
        keys.sort(descending ? ascending.reversed() : ascending);
        scan.open(plan.pages(), new Listed(keys));
        taken.clear();
        nextPieces = Math.min(mostPieces, 2 * nextPieces);
    }

    private static final class Listed implements Entries {
        private final List<byte[]> keys;
        private int at = -1;

        Listed(List<byte[]> keys) {
            this.keys = keys;
        }

        @Override
        public boolean next() {
            return ++at < keys.size();
        }

        @Override
        public byte[] buffer() {
            return keys.get(at);
        }

        @Override
        public int length() {
            return keys.get(at).length;
        }
    }
}
