package dev.rowan.archive;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which states an archive can give, by the objects that it lists and the flaws that are known. It reads only what a
 * question needs, and a question may throw a {@link Flaw} that it comes across. One thread at a time.
 */
final class Timeline {
    private static final Pattern NUMBERED = Pattern.compile("[a-z]+/([0-9]{10})(-[0-9a-f]{16})?");

    /** The runs before it have expired, or never were. */
    final long first;

    /** {@link Run#NONE} if there is no run. */
    final long last;

    private final Archive archive;
    private final Map<String, Flaw> flaws;
    private final Map<Long, Optional<Run>> runs = new HashMap<>();
    private final Map<Long, Holdings> holdings = new HashMap<>();
    private final Map<Long, Optional<Stretch>> throughParent = new HashMap<>();

    Timeline(Archive archive) {
        this(archive, new TreeMap<>());
    }

    /** The flaws are those known, by object. Any that it comes across are added. */
    Timeline(Archive archive, Map<String, Flaw> flaws) {
        this.archive = archive;
        this.flaws = flaws;
        // A head gives away a run whose claim is lost.
        NavigableMap<String, Long> heads = archive.list(Archive.HEADS);
        NavigableSet<Long> numbers = new TreeSet<>();
        Stream.concat(heads.keySet().stream(), archive.list(Archive.RUNS).keySet().stream())
                .map(Timeline::numberIn)
                .filter(number -> number != Run.NONE)
                .forEach(numbers::add);
        this.last = numbers.isEmpty() ? Run.NONE : numbers.last();
        this.first = numbers.isEmpty() ? 1 : firstKept(heads.descendingKeySet(), numbers.first());
    }

    /** The number of the run that a claim or a head belongs to, or {@link Run#NONE} for any other name. */
    static long numberIn(String name) {
        Matcher numbered = NUMBERED.matcher(name);
        return numbered.matches() ? Long.parseLong(numbered.group(1)) : Run.NONE;
    }

    boolean isEmpty() {
        if (last == Run.NONE && !archive.list(Archive.DATA).isEmpty()) {
            throw Flaw.missing(Archive.RUNS);
        }
        for (long number = last; number >= first; number--) {
            Holdings held = holdings(number);
            if (held == null || !held.isBlank()) {
                return false;
            }
        }
        return true;
    }

    /** Null if the run has expired, or its claim is flawed. */
    @Nullable
    Run run(long number) {
        return runs.computeIfAbsent(number, this::readRun).orElse(null);
    }

    @Nullable
    Holdings holdings(long number) {
        Run run = run(number);
        return run == null ? null : holdings.computeIfAbsent(number, key -> new Holdings(archive, run, flaws));
    }

    /** A run whose claim is flawed may have begun right after the last commit of the one before. */
    long sinceMicros(long number) {
        Run run = run(number);
        Holdings before = run == null ? holdings(number - 1) : null;
        return run != null
                ? run.sinceMicros()
                : before == null ? 0 : before.tip().micros() + 1;
    }

    /** The run that says what the database held at a time, or {@link Run#NONE} if that is before them all. */
    long runAt(long micros) {
        long number = last;
        while (number >= first && sinceMicros(number) > micros) {
            number--;
        }
        return number >= first ? number : Run.NONE;
    }

    /** The shorter of a run's two stretches that passes a test. */
    @Nullable
    Stretch find(long number, Predicate<Stretch> wanted) {
        Stretch based = fromBase(number);
        if (based != null && wanted.test(based)) {
            return based;
        }
        Stretch continued = throughParent(number);
        return continued != null && wanted.test(continued) ? continued : null;
    }

    @Nullable
    Stretch fromBase(long number) {
        Holdings held = holdings(number);
        Base base = held == null ? null : held.soundBase();
        return held == null || base == null ? null : Stretch.of(held, base, null);
    }

    @Nullable
    Stretch throughParent(long number) {
        Optional<Stretch> known = throughParent.get(number);
        if (known == null) {
            Holdings held = holdings(number);
            Stretch before = held == null ? null : leadingTo(held.run);
            known = held == null || before == null ? Optional.empty() : Optional.of(Stretch.of(held, null, before));
            throughParent.put(number, known);
        }
        return known.orElse(null);
    }

    @Nullable
    Stretch leadingTo(Run run) {
        return run.parent() == Run.NONE ? null : find(run.parent(), stretch -> stretch.reaches(run.start()));
    }

    private Optional<Run> readRun(long number) {
        try {
            return number < first ? Optional.empty() : Optional.of(archive.require(Run.nameOf(number), Run::decode));
        } catch (Flaw flaw) {
            flaws.put(flaw.object, flaw);
            return Optional.empty();
        }
    }

    private long firstKept(Set<String> headsNewestFirst, long lowest) {
        for (String name : headsNewestFirst) {
            try {
                Head head = numberIn(name) == Run.NONE ? null : archive.find(name, Head::decode);
                if (head != null) {
                    return head.firstRun();
                }
            } catch (Flaw flaw) {
                // It is reported if its run is needed.
            }
        }
        return lowest;
    }
}
