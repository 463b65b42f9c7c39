package dev.rowan.bench;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * What each minute of {@link Soak} cost. The client does the same work every minute, so its time and that of a sync tell
 * a machine that has slowed down from a server that has.
 */
final class SoakCosts {
    private record Totals(double server, double client, double paused, double syncing, double syncs) {}

    private final Server rowan;
    private Totals last;

    SoakCosts(Server rowan) throws Exception {
        this.rowan = rowan;
        this.last = read(rowan);
    }

    Map<String, Double> sinceLast() throws Exception {
        Totals now = read(rowan);
        Map<String, Double> costs = new LinkedHashMap<>();
        costs.put("Rowan's processor time (s)", now.server - last.server);
        costs.put("The client's (s)", now.client - last.client);
        costs.put("Collection pauses (s)", now.paused - last.paused);
        costs.put("A sync (ms)", 1_000 * (now.syncing - last.syncing) / (now.syncs - last.syncs));
        last = now;
        return costs;
    }

    private static Totals read(Server rowan) throws Exception {
        String metrics = rowan.text("GET", "/metrics", "");
        return new Totals(
                seconds(rowan.process().toHandle()),
                seconds(ProcessHandle.current()),
                sum(metrics, "jvm_gc_pause_seconds_sum"),
                sum(metrics, "rowan_sync_seconds_sum"),
                sum(metrics, "rowan_sync_seconds_count"));
    }

    private static double seconds(ProcessHandle process) {
        return process.info().totalCpuDuration().map(Duration::toMillis).orElseThrow() / 1e3;
    }

    private static double sum(String metrics, String name) {
        return metrics.lines()
                .filter(line -> line.startsWith(name))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }
}
