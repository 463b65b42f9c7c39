package dev.rowan.job;

import dev.rowan.engine.Outcome;
import dev.rowan.engine.Upkeep;
import dev.rowan.page.Header;
import dev.rowan.page.Space;
import dev.rowan.table.Catalog;
import dev.rowan.table.Table;
import dev.rowan.table.Tidying;
import dev.rowan.tree.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;

/**
 * Shrinks the file in place: packs the leaves, moves the last pages into the free ones, and cuts the end off. No step
 * changes a row, so it holds no table, needs no room for a copy, and can stop anywhere.
 */
final class Compaction {
    /** Writers may take pages at the end while it moves others, so it goes round again for those. */
    private static final int MOST_ROUNDS = 3;

    /** A page takes little time here but much in the checkpoint, which slows the syncs that other writers wait for. */
    private static final int MOST_STEP_PAGES = 128;

    private record Target(String table, int tree, int pages) {}

    private final Shop shop;
    private final Steps steps;
    private final LongConsumer progress;

    Compaction(Shop shop, Steps steps, LongConsumer progress) {
        this.shop = shop;
        this.steps = steps;
        this.progress = progress;
    }

    static Outcome run(Turn turn) {
        Compaction compaction = new Compaction(turn.shop, turn.steps, turn::advance);
        Sweeper sweeper = new Sweeper(turn.shop, turn.steps);
        long before = compaction.header().fileBytes();
        turn.expect(2L * compaction.targets().stream().mapToInt(Target::pages).sum());
        sweeper.clear();
        // This also finds any damage in the free list, so that what it hid is reclaimed next.
        turn.steps.send(new Upkeep.Shrink());
        sweeper.reclaim();
        compaction.tidy(true);
        compaction.shrink();
        return turn.finish(
                true, new Outcome.Compacted(before, compaction.header().fileBytes()));
    }

    void shrink() {
        steps.send(new Upkeep.Shrink());
        for (int round = 0; round < MOST_ROUNDS && isWorthMoving(round); round++) {
            tidy(false);
            steps.send(new Upkeep.Shrink());
        }
    }

    private boolean isWorthMoving(int round) {
        Space space = header().space();
        return space.freePages() > (round == 0 ? 0 : space.pages() / 100);
    }

    private void tidy(boolean packs) {
        for (Target target : targets()) {
            Pace pace = new Pace(shop.database().settings(), MOST_STEP_PAGES);
            long left = target.pages;
            for (byte[] next = {}; next != null; ) {
                byte[] from = next;
                long share = Math.min(left, pace.size());
                Outcome step =
                        steps.sendPaced(pace, pages -> new Upkeep.Tidy(packs, target.table, target.tree, from, pages));
                next = ((Outcome.Stepped) step).answer();
                progress.accept(next == null ? left : share);
                left -= share;
            }
        }
    }

    /** The database's own trees come last, as work on the others changes them. */
    private List<Target> targets() {
        return shop.look(view -> {
            List<Target> targets = new ArrayList<>();
            for (Table table : Catalog.tables(view.pages())) {
                List<Tree> trees = table.trees();
                for (int i = 0; i < trees.size(); i++) {
                    targets.add(new Target(
                            table.name(),
                            i,
                            Catalog.totals(view.pages(), trees.get(i)).stats().pages()));
                }
            }
            IntStream.range(0, Tidying.FIXED.size()).forEach(i -> targets.add(new Target(Tidying.OWN_TREES, i, 0)));
            return targets;
        });
    }

    private Header header() {
        return shop.look(view -> view.stored().header());
    }
}
