package dev.rowan.cluster;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** What this node knows of the others while it leads. Thread-safe. */
final class Followers {
    /** A follower that has been silent for longer is taken to be down. */
    private static final long SILENCE_MILLIS = 5_000;

    private final Map<String, Appender> appenders = new ConcurrentHashMap<>();

    Appender add(Appender appender) {
        appenders.put(appender.getFollowerId().toString(), appender);
        return appender;
    }

    void hurry(String node) {
        Appender appender = appenders.get(node);
        if (appender != null) {
            appender.hurry();
        }
    }

    /** The last entry that no live follower needs. One that is fetching a backup will need all that follow it. */
    long lastUnneeded() {
        return live().mapToLong(appender -> appender.held() - 1).min().orElse(Long.MAX_VALUE);
    }

    private Stream<Appender> live() {
        return appenders.values().stream()
                .filter(Appender::isRunning)
                .filter(appender ->
                        appender.getFollower().getLastRpcResponseTime().elapsedTimeMs() < SILENCE_MILLIS);
    }
}
