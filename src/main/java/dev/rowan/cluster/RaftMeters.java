package dev.rowan.cluster;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.apache.ratis.metrics.LongCounter;
import org.apache.ratis.metrics.MetricRegistries;
import org.apache.ratis.metrics.MetricRegistryInfo;
import org.apache.ratis.metrics.RatisMetricRegistry;
import org.apache.ratis.metrics.Timekeeper;
import org.apache.ratis.util.TimeDuration;

/** Ratis's metrics service, backed by Micrometer. Ratis finds it through the service loader. */
public final class RaftMeters extends MetricRegistries {
    private static final CompositeMeterRegistry METERS = new CompositeMeterRegistry();

    private final Map<MetricRegistryInfo, Component> components = new ConcurrentHashMap<>();

    static void publishTo(MeterRegistry registry) {
        METERS.add(registry);
    }

    @Override
    public RatisMetricRegistry create(MetricRegistryInfo info) {
        return components.computeIfAbsent(info, Component::new);
    }

    @Override
    public boolean remove(MetricRegistryInfo info) {
        Component removed = components.remove(info);
        if (removed != null) {
            List.copyOf(removed.gauges.keySet()).forEach(removed::remove);
        }
        return removed != null;
    }

    @Override
    public void clear() {
        getMetricRegistryInfos().forEach(this::remove);
    }

    @Override
    public Optional<RatisMetricRegistry> get(MetricRegistryInfo info) {
        return Optional.ofNullable(components.get(info));
    }

    @Override
    public Set<MetricRegistryInfo> getMetricRegistryInfos() {
        return Set.copyOf(components.keySet());
    }

    @Override
    public Collection<RatisMetricRegistry> getMetricRegistries() {
        return List.copyOf(components.values());
    }

    // The one reporter is /metrics.
    @Override
    public void addReporterRegistration(Consumer<RatisMetricRegistry> start, Consumer<RatisMetricRegistry> stop) {}

    @Override
    public void removeReporterRegistration(Consumer<RatisMetricRegistry> start, Consumer<RatisMetricRegistry> stop) {}

    @Override
    public void enableJmxReporter() {}

    @Override
    public void enableConsoleReporter(TimeDuration period) {}

    /** One part of Ratis. Its names hold node ids, so they become labels of two series. */
    private static final class Component implements RatisMetricRegistry {
        private final MetricRegistryInfo info;
        private final Map<String, Gauge> gauges = new ConcurrentHashMap<>();
        private final Map<String, Timekeeper> timers = new ConcurrentHashMap<>();
        private final Map<String, LongCounter> counters = new ConcurrentHashMap<>();

        Component(MetricRegistryInfo info) {
            this.info = info;
        }

        @Override
        public Timekeeper timer(String name) {
            return timers.computeIfAbsent(name, key -> {
                Timer timer = METERS.timer("rowan.raft.time", labels(name));
                return () -> {
                    Timer.Sample sample = Timer.start();
                    return () -> sample.stop(timer);
                };
            });
        }

        @Override
        public LongCounter counter(String name) {
            return counters.computeIfAbsent(name, key -> {
                Count count = new Count();
                gauge(name, () -> count::getCount);
                return count;
            });
        }

        @Override
        public <T> void gauge(String name, Supplier<Supplier<T>> source) {
            gauges.computeIfAbsent(name, key -> {
                Supplier<T> value = source.get();
                return Gauge.builder(
                                "rowan.raft.value", () -> value.get() instanceof Number number ? number : Double.NaN)
                        .tags(labels(name))
                        .register(METERS);
            });
        }

        @Override
        public boolean remove(String name) {
            Gauge gauge = gauges.remove(name);
            return gauge != null && METERS.remove(gauge) != null;
        }

        @Override
        public MetricRegistryInfo getMetricRegistryInfo() {
            return info;
        }

        private String[] labels(String name) {
            return new String[] {"component", info.getMetricsComponentName(), "name", name};
        }
    }

    /** Ratis's counters also go down. */
    private static final class Count implements LongCounter {
        private final LongAdder count = new LongAdder();

        @Override
        public void inc(long amount) {
            count.add(amount);
        }

        @Override
        public void dec(long amount) {
            count.add(-amount);
        }

        @Override
        public long getCount() {
            return count.sum();
        }
    }
}
