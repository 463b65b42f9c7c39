package dev.rowan.archive;

import static java.util.Objects.requireNonNull;

import dev.rowan.bytes.ByteReader;
import dev.rowan.disk.CannotOpenException;
import dev.rowan.disk.Disk;
import dev.rowan.engine.Ancestry;
import dev.rowan.engine.Commit;
import dev.rowan.engine.Restoration;
import dev.rowan.engine.Settings;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Predicate;

/** Makes a database of the state that an archive has for a time: that state, or none. */
public final class Restore {
    public static final long LATEST = Long.MAX_VALUE;

    /** Hears how many of the archive's bytes have been applied. A restore to a past time ends before the total. */
    public interface Progress {
        void show(long doneBytes, long totalBytes);
    }

    /**
     * @param micros the time of the last commit in it, or else the earliest that the archive has it for
     * @param flaws what was found wrong with the archive, and could be done without
     */
    public record Result(long micros, List<String> flaws) {}

    private final Archive archive;
    private final Restoration restoration;
    private final Executor threads;
    private final Progress progress;
    private final Map<String, Long> sizes = new HashMap<>();
    private long totalBytes;
    private long doneBytes;

    private Restore(Archive archive, Restoration restoration, Executor threads, Progress progress) {
        this.archive = archive;
        this.restoration = restoration;
        this.threads = threads;
        this.progress = progress;
    }

    /** Never overwrites a database. If an object turns out to be flawed, it looks for a way that does without. */
    public static Result run(
            Archive archive, long micros, Disk disk, Settings settings, boolean replicated, Progress progress) {
        Map<String, Flaw> flaws = new TreeMap<>();
        ExecutorService threads =
                Executors.newFixedThreadPool(Prefetch.AHEAD, work -> Loop.daemon("rowan-restore", work));
        try {
            while (true) {
                try (Restoration restoration = new Restoration(disk, settings)) {
                    Timeline timeline = new Timeline(archive, flaws);
                    Stretch stretch = timeline.find(timeline.runAt(micros), found -> found.reaches(micros));
                    if (stretch == null) {
                        break;
                    }
                    Commit reached =
                            new Restore(archive, restoration, threads, progress).follow(stretch.route(), micros);
                    restoration.finish(
                            new Ancestry(stretch.run().archive(), stretch.run().number(), reached), replicated);
                    return new Result(
                            reached.micros() == 0 ? stretch.earliestMicros() : reached.micros(),
                            flaws.values().stream().map(Flaw::getMessage).toList());
                } catch (Flaw flaw) {
                    if (flaws.put(flaw.object, flaw) != null) {
                        break;
                    }
                }
            }
        } finally {
            threads.shutdown();
        }
        throw outOfReach(archive, micros, Coverage.of(archive, flaws));
    }

    private static ArchiveException outOfReach(Archive archive, long micros, Coverage coverage) {
        List<Coverage.Span> spans = coverage.spans();
        if (spans.isEmpty() && coverage.flaws().isEmpty()) {
            return new ArchiveException("the archive " + archive + " holds no database, or none that it got all of");
        }
        OptionalLong before = spans.stream()
                .filter(span -> span.fromMicros() <= micros)
                .mapToLong(Coverage.Span::toMicros)
                .max();
        OptionalLong after = spans.stream()
                .mapToLong(Coverage.Span::fromMicros)
                .filter(from -> from > micros)
                .min();
        List<String> words = new ArrayList<>(coverage.flaws());
        if (words.isEmpty()) {
            words.add(
                    before.isEmpty()
                            ? "the archive does not go back so far"
                            : "commits of that time never reached the archive");
        }
        before.ifPresent(last -> words.add("the last time that can be reached" + (micros == LATEST ? "" : " before it")
                + " is " + Coverage.format(last) + ", with --at"));
        after.ifPresent(next -> words.add("the first time after it that can be reached is " + Coverage.format(next)));
        if (spans.isEmpty()) {
            words.add("no time can be reached");
        }
        return new ArchiveException("cannot restore "
                + (micros == LATEST ? "the latest state" : Coverage.format(micros)) + ": " + String.join("; ", words));
    }

    private Commit follow(List<Stretch> route, long micros) {
        Stretch first = route.get(0);
        List<String> parts = requireNonNull(first.base()).partNames(first.run());
        expect(first, parts);
        route.forEach(stretch -> expect(stretch, stretch.segmentNames()));
        restoration.startFrom(concatenate(parts), "the archive's " + first.run().baseName());
        Commit reached = first.entry();
        for (int i = 0; i < route.size() - 1; i++) {
            Commit branch = route.get(i + 1).entry();
            replay(route.get(i), reached, branch::includes, commit -> commit.includes(branch));
            reached = branch;
        }
        // Times rise, so a commit at the very time is the last, whatever the next object is like.
        reached = replay(
                route.get(route.size() - 1),
                reached,
                commit -> commit.micros() <= micros,
                commit -> commit.micros() >= micros);
        progress.show(doneBytes, doneBytes);
        return reached;
    }

    private Commit replay(Stretch stretch, Commit from, Predicate<Commit> isWanted, Predicate<Commit> isLast) {
        restoration.enter(stretch.run().history());
        Commit reached = from;
        Iterator<String> names = stretch.segmentNames().iterator();
        Iterator<Segment> segments = fetch(stretch.segmentNames(), Segment::decode);
        while (segments.hasNext() && !isLast.test(reached)) {
            for (Segment.Entry entry : segments.next().commits()) {
                if (reached.includes(entry.commit())) {
                    continue;
                }
                if (!isWanted.test(entry.commit())) {
                    return reached;
                }
                apply(entry, reached);
                reached = entry.commit();
            }
            count(names.next());
        }
        return reached;
    }

    private void apply(Segment.Entry entry, Commit before) {
        try {
            restoration.apply(entry.commit(), entry.record());
        } catch (CannotOpenException e) {
            throw new ArchiveException(
                    "the archive's commit of " + Coverage.format(entry.commit().micros())
                            + " cannot be applied; restore" + " with the release that wrote it, or with --at "
                            + Coverage.format(before.micros()),
                    e);
        }
    }

    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing newer.
    private InputStream concatenate(List<String> parts) {
        Iterator<String> names = parts.iterator();
        Iterator<byte[]> contents = fetch(parts, ByteReader::getSized);
        return new SequenceInputStream(new Enumeration<InputStream>() {
            @Override
            public boolean hasMoreElements() {
                return contents.hasNext();
            }

            @Override
            public InputStream nextElement() {
                count(names.next());
                return new ByteArrayInputStream(contents.next());
            }
        });
    }

    private <T> Iterator<T> fetch(List<String> names, Function<ByteReader, T> decoder) {
        return new Prefetch<>(names, name -> archive.require(name, decoder), threads);
    }

    private void expect(Stretch stretch, List<String> names) {
        for (String name : names) {
            sizes.put(name, stretch.holdings().bytesOf(name));
            totalBytes += stretch.holdings().bytesOf(name);
        }
    }

    private void count(String name) {
        doneBytes += sizes.getOrDefault(name, 0L);
        progress.show(doneBytes, totalBytes);
    }
}
