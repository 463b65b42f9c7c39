package dev.rowan.job;

import dev.rowan.engine.Database;
import dev.rowan.engine.Faults;
import dev.rowan.engine.Outcome;
import dev.rowan.engine.View;
import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.table.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the rows whose time has passed, in small steps, with the tables taking turns. In a cluster only the leader
 * does, by commands that name the keys and the time, so every node deletes the same rows. One thread at a time.
 */
final class Expiry {
    static final long ROUND_MILLIS = 250;

    private static final long RETRY_MILLIS = 10_000;
    private static final Logger LOG = LoggerFactory.getLogger(Expiry.class);

    private final Shop shop;
    private final Function<Request, CompletableFuture<Outcome>> jobs;
    private Map<Long, TableExpiry> tables = Map.of();

    /** While this is the last command and the time is before the next, a round has nothing to look at. */
    private long quietSequence = -1;

    private long quietUntilMillis;
    private long restUntilMillis;

    Expiry(Shop shop, Function<Request, CompletableFuture<Outcome>> jobs) {
        this.shop = shop;
        this.jobs = jobs;
    }

    /** Returns once nothing that is due can be deleted now. */
    void round() {
        for (boolean more = true; more && mayWork(); ) {
            List<String> names;
            try (View view = shop.database().read()) {
                if (view.sequence() == quietSequence && shop.now() < quietUntilMillis) {
                    return;
                }
                quietSequence = view.sequence();
                names = view.expiringTables();
                follow(names.stream().map(view::table).toList());
            } catch (RuntimeException e) {
                LOG.warn("Expiry has to wait: {}", Faults.explain(e).detail());
                restUntilMillis = shop.now() + RETRY_MILLIS;
                return;
            }
            quietUntilMillis = Long.MAX_VALUE;
            more = false;
            for (TableExpiry table : tables.values()) {
                more |= step(table);
            }
        }
    }

    private boolean mayWork() {
        Database database = shop.database();
        return shop.now() >= restUntilMillis && database.leads() && database.whyNotReady() == null;
    }

    private void follow(List<Table> expiring) {
        Map<Long, TableExpiry> current = new LinkedHashMap<>();
        for (Table table : expiring) {
            TableExpiry known = tables.get(table.id());
            current.put(table.id(), known != null && known.serves(table) ? known : new TableExpiry(shop, jobs, table));
        }
        tables = current;
    }

    /** Returns whether the table has more to do at once. A fault in one table does not keep the others' rows. */
    private boolean step(TableExpiry table) {
        long nextMillis;
        try {
            nextMillis = table.step();
        } catch (RuntimeException e) {
            boolean passing = e instanceof Refusal refusal
                    && (refusal.code() == Code.NOT_APPLIED || refusal.code() == Code.OUTCOME_UNKNOWN);
            if (!passing) {
                LOG.warn(
                        "Expiry in table '{}' has to wait: {}",
                        table.name(),
                        Faults.explain(e).detail());
            }
            nextMillis = table.restUntil(shop.now() + (passing ? ROUND_MILLIS : RETRY_MILLIS));
        }
        quietUntilMillis = Math.min(quietUntilMillis, nextMillis);
        return nextMillis == TableExpiry.AT_ONCE;
    }
}
