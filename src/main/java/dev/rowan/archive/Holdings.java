package dev.rowan.archive;

import dev.rowan.bytes.ByteReader;
import dev.rowan.engine.Commit;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the archive holds of one run, read when it is first asked for. One thread at a time. */
final class Holdings {
    final Run run;

    /** Null if its server died before writing one, or if it is flawed. */
    final @Nullable Head head;

    private final Archive archive;
    private final NavigableMap<String, Long> sizes;
    private final Map<String, Flaw> flaws;
    private final int segments;
    private final @Nullable Base base;

    /** The flaws are those known, by object. Any that it comes across are added. */
    Holdings(Archive archive, Run run, Map<String, Flaw> flaws) {
        this.archive = archive;
        this.run = run;
        this.flaws = flaws;
        // A head is written after all that it counts, so one that is read first counts nothing that the listing lacks.
        Head early = read(run.headName(), Head::decode);
        this.sizes = archive.list(run.folder());
        this.head = early == null && !sizes.isEmpty() ? read(run.headName(), Head::decode) : early;
        this.segments = Math.max(head == null ? 0 : head.segments(), lastListed());
        this.base = sizes.containsKey(run.baseName()) ? read(run.baseName(), Base::decode) : null;
        if (head == null && !sizes.isEmpty()) {
            flaws.putIfAbsent(run.headName(), Flaw.missing(run.headName()));
        }
    }

    /** Its base, if there is one with nothing known against it. */
    @Nullable
    Base soundBase() {
        return baseFlaw() == null ? base : null;
    }

    @Nullable
    Flaw baseFlaw() {
        if (base == null) {
            return head != null && head.hasBase() ? flawOf(run.baseName()) : flaws.get(run.baseName());
        }
        return base.partNames(run).stream()
                .map(this::flawOf)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    /** The last of the sound segments that start at a number, or the number before. */
    int lastSoundFrom(int first) {
        int last = first - 1;
        while (last < segments && flawOf(run.segmentName(last + 1)) == null) {
            last++;
        }
        return last;
    }

    /** Why nothing after a sound segment can be had, or null if it is known to be the last. */
    @Nullable
    Flaw flawAfter(int segment) {
        return segment < segments ? flawOf(run.segmentName(segment + 1)) : flaws.get(run.headName());
    }

    /** The commit that a segment ends with. May throw a new flaw. */
    Commit endOf(int segment) {
        if (head != null && segment == head.segments()) {
            return head.tip();
        }
        return segment == 0
                ? run.start()
                : archive.require(run.segmentName(segment), Segment::decode).last();
    }

    /** The last commit that it is known to have had. */
    Commit tip() {
        Segment uncounted = segments > (head == null ? 0 : head.segments())
                ? read(run.segmentName(segments), Segment::decode)
                : null;
        return uncounted != null ? uncounted.last() : head == null ? run.start() : head.tip();
    }

    long bytesOf(String name) {
        return sizes.getOrDefault(name, 0L);
    }

    /** Whether its server got no further than to begin the base of an empty database. */
    boolean isBlank() {
        return run.parent() == Run.NONE
                && run.start().micros() == 0
                && segments == 0
                && base == null
                && baseFlaw() == null
                && flawAfter(0) == null
                && sizes.size() <= 1;
    }

    private @Nullable Flaw flawOf(String name) {
        return sizes.containsKey(name) ? flaws.get(name) : flaws.computeIfAbsent(name, Flaw::missing);
    }

    private int lastListed() {
        return sizes.descendingKeySet().stream()
                .filter(name -> name.startsWith(run.segmentsFolder()))
                .map(name -> name.substring(run.segmentsFolder().length()))
                .filter(number -> number.matches("[01][0-9]{9}"))
                .mapToInt(Integer::parseInt)
                .findFirst()
                .orElse(0);
    }

    private <T> @Nullable T read(String name, Function<ByteReader, T> decoder) {
        try {
            return archive.find(name, decoder);
        } catch (Flaw flaw) {
            flaws.put(name, flaw);
            return null;
        }
    }
}
