package dev.rowan.job;

import dev.rowan.engine.Upkeep;
import dev.rowan.engine.View;
import dev.rowan.table.Census;
import dev.rowan.table.Holds;
import java.util.List;

/** Clears up in steps: after jobs, after damage, and after a day. */
final class Sweeper {
    private final Shop shop;
    private final Steps steps;

    Sweeper(Shop shop, Steps steps) {
        this.shop = shop;
        this.steps = steps;
    }

    /** Undoes the jobs that have been given up, frees what others have left, and lets their tables go. */
    void clear() {
        Pace pace = new Pace(shop.database().settings());
        while (true) {
            List<Long> undone;
            try (View view = shop.database().read()) {
                undone = Holds.undone(view.stored(), view.holds());
                if (undone.isEmpty() && !Upkeep.Sweep.isDue(view)) {
                    return;
                }
            }
            if (undone.isEmpty()) {
                steps.sendPaced(pace, Upkeep.Sweep::new);
            } else {
                undone.forEach(job -> steps.send(new Upkeep.Release(job)));
            }
        }
    }

    void expire() {
        Pace pace = new Pace(shop.database().settings());
        long now = shop.now();
        while (shop.look(view -> Upkeep.Expire.isDue(view, now))) {
            steps.sendPaced(pace, most -> new Upkeep.Expire(now, most));
        }
    }

    /** Frees the pages that damage has left without an owner, unless a job has a hold. */
    void reclaim() {
        if (shop.database().mayLag()) {
            return;
        }
        // Two censuses at once would free the same pages twice.
        synchronized (shop.census()) {
            try (View view = shop.database().read()) {
                int[] lost = Census.lost(view.stored());
                if (lost != null && (lost.length > 0 || Upkeep.Reclaim.isDue(view))) {
                    steps.send(new Upkeep.Reclaim(lost));
                }
            }
        }
    }
}
