package dev.rowan.archive;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The times that an archive can be restored to, oldest first. It goes by which objects are there: only a restore reads
 * them all.
 *
 * @param flaws the objects that are known to be missing or damaged, in words
 */
public record Coverage(List<Span> spans, List<String> flaws) {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    /** Both ends can be reached. Where the history changes from one span to the next, a restored directory took over. */
    public record Span(long fromMicros, long toMicros, UUID history) {
        public boolean adjoins(Span before) {
            return fromMicros <= before.toMicros + 1;
        }
    }

    public static Coverage of(Archive archive) {
        return of(archive, new TreeMap<>());
    }

    /** In RFC 3339, as {@code --at} takes it. */
    public static String format(long micros) {
        return TIME.format(Instant.EPOCH.plus(micros, ChronoUnit.MICROS));
    }

    static Coverage of(Archive archive, Map<String, Flaw> flaws) {
        while (true) {
            try {
                List<Span> spans = spans(new Timeline(archive, flaws));
                return new Coverage(
                        spans, flaws.values().stream().map(Flaw::getMessage).toList());
            } catch (Flaw flaw) {
                if (flaws.put(flaw.object, flaw) != null) {
                    throw flaw;
                }
            }
        }
    }

    private static List<Span> spans(Timeline timeline) {
        if (timeline.isEmpty()) {
            return List.of();
        }
        List<Span> found = new ArrayList<>();
        for (long number = timeline.first; number <= timeline.last; number++) {
            long endMicros = timeline.sinceMicros(number) - 1;
            found.replaceAll(span -> new Span(span.fromMicros, Math.min(span.toMicros, endMicros), span.history));
            found.removeIf(span -> span.toMicros < span.fromMicros);
            add(found, timeline.throughParent(number), number == timeline.last);
            add(found, timeline.fromBase(number), number == timeline.last);
        }
        return found;
    }

    private static void add(List<Span> spans, @Nullable Stretch stretch, boolean isNewest) {
        if (stretch == null || stretch.latestMicros() < stretch.earliestMicros()) {
            return;
        }
        long from = stretch.earliestMicros();
        Span span = new Span(
                from,
                isNewest ? Math.max(from, stretch.tip().micros()) : stretch.latestMicros(),
                stretch.run().history());
        Span last = spans.isEmpty() ? null : spans.get(spans.size() - 1);
        if (last != null && span.adjoins(last) && span.history.equals(last.history)) {
            spans.set(
                    spans.size() - 1, new Span(last.fromMicros, Math.max(last.toMicros, span.toMicros), last.history));
        } else {
            spans.add(span);
        }
    }
}
