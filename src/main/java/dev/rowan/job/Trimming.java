package dev.rowan.job;

import dev.rowan.disk.DiskException;
import dev.rowan.engine.Database;
import dev.rowan.engine.Upkeep;
import dev.rowan.engine.View;
import dev.rowan.feed.Trimmer;
import dev.rowan.page.CorruptException;
import dev.rowan.page.SnapshotExpiredException;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Trims the feeds in small steps. It has rounds of its own, as the janitor's may be busy for minutes after a large drop.
 * In a cluster, only the leader does it. One thread at a time.
 */
final class Trimming {
    /** Readers of changes wait for each step, so it is kept to about a millisecond. */
    private static final int MOST_RECORDS = 1_024;

    private static final Logger LOG = LoggerFactory.getLogger(Trimming.class);

    private final Shop shop;
    private final Steps steps;
    private final Pace pace;
    private boolean failing;

    Trimming(Shop shop) {
        this.shop = shop;
        this.steps = new Steps(shop.database(), shop.requireOpen());
        this.pace = new Pace(shop.database().settings(), MOST_RECORDS);
    }

    void round() {
        Database database = shop.database();
        if (!database.leads() || database.whyNotReady() != null) {
            return;
        }
        try {
            trim(TimeUnit.MILLISECONDS.toMicros(shop.now()));
            failing = false;
        } catch (Refusal | CorruptException | SnapshotExpiredException | DiskException e) {
            if (!failing && !(e instanceof Refusal refusal && refusal.code() == Code.NOT_APPLIED)) {
                failing = true;
                LOG.warn("Trimming changes has to wait: {}", e.getMessage());
            }
        }
    }

    private void trim(long micros) {
        while (true) {
            List<Long> tables;
            try (View view = shop.database().read()) {
                tables = Trimmer.due(view.stored(), micros);
                if (tables.isEmpty() && !Trimmer.hasLitter(view.stored())) {
                    return;
                }
            }
            steps.sendPaced(pace, most -> new Upkeep.Trim(tables, micros, most));
        }
    }
}
