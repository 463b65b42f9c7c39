package dev.rowan.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rowan.Seeds;
import dev.rowan.disk.Disk;
import dev.rowan.disk.SimulatedDisk;
import dev.rowan.job.SteppedJobs;
import dev.rowan.log.RedoLog;
import dev.rowan.page.DataFile;
import dev.rowan.page.PageLimits;
import dev.rowan.page.Pager;
import dev.rowan.table.Catalog;
import dev.rowan.table.Losses;
import dev.rowan.table.Table;
import dev.rowan.tree.Tree;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** A random workload, a kill, random damage to the pages and the log, and a salvage that must bring no deleted row back. */
class SalvageSimulationTest {
    private static final int PAGE_BYTES = 512;
    private static final Settings SETTINGS = new Settings(
            PAGE_BYTES, PageLimits.ofCache(2 << 20), 1 << 30, 600_000, 64 << 10, 16, Runnable::run, Observer.NONE);
    private static final int DAMAGES_PER_SEED = 6;

    /** In the last write. Damage spares it, since a log that loses its end cannot be told from a shorter one. */
    private static final String LAST = "the last write";

    private long rowsAlive;
    private long rowsSaved;
    private long deletedRowsAside;

    @Test
    void noDeletedRowComesBackAndMostOthersDo() {
        Seeds.of(12).forEach(seed -> {
            Original original = new Original(new Random(seed * 7_919));
            for (int damage = 0; damage < DAMAGES_PER_SEED; damage++) {
                try {
                    salvage(original, damage(original, new Random(seed * 7_919 + damage + 1)));
                } catch (RuntimeException | AssertionError e) {
                    throw new AssertionError("damage " + damage + "; repeat with -Drowan.seed=" + seed, e);
                }
            }
        });
        if (Seeds.of(12).count() > 1) {
            assertThat(deletedRowsAside)
                    .as("the rows that would have come back")
                    .isPositive();
            assertThat(rowsSaved).isGreaterThan(rowsAlive / 2);
        }
    }

    private void salvage(Original original, SimulatedDisk damaged) {
        damaged.before = step -> assertThat(step).isEqualTo(SimulatedDisk.Step.READ);
        SimulatedDisk target = new SimulatedDisk(0);
        SimulatedDisk aside = new SimulatedDisk(0);
        List<String> lost = new ArrayList<>();
        Salvage.run(damaged, visitor -> {}, target, () -> aside, SETTINGS, new Losses(lost::add, note -> {}));

        Map<String, String> saved = open(target);
        saved.forEach((key, row) -> assertThat(original.isAlive(key, row))
                .as("%s, which is %s, is alive; the report has %s", key, row, lost)
                .isTrue());
        if (lost.isEmpty()) {
            assertThat(saved).isEqualTo(original.rows);
        }
        boolean setsAside = aside.list().contains(DataFile.NAME);
        assertThat(lost.stream().anyMatch(line -> line.contains(" set aside: ")))
                .isEqualTo(setsAside);
        if (setsAside) {
            open(aside).forEach((key, row) -> deletedRowsAside += original.isAlive(key, row) ? 0 : 1);
        }
        rowsSaved += saved.size();
        rowsAlive += original.rows.size();
    }

    private static SimulatedDisk damage(Original original, Random random) {
        SimulatedDisk disk = original.killed.afterKill();
        String log =
                RedoLog.fileName(Pager.readHeader(disk.open(DataFile.NAME), "").logSegment());
        int sectors = new String(disk.contents(log), ISO_8859_1).indexOf(LAST) / Disk.SECTOR_BYTES;
        int where = random.nextInt(3);
        if (where > 0) {
            int pages = disk.contents(DataFile.NAME).length / PAGE_BYTES;
            for (int left = 1 + random.nextInt(4); left > 0; left--) {
                spoil(disk, DataFile.NAME, random.nextInt(random.nextInt(10) == 0 ? 3 : pages), 1, PAGE_BYTES, random);
            }
        }
        if (where == 2) {
            original.roots.stream()
                    .filter(root -> random.nextInt(6) == 0)
                    .forEach(root -> spoil(disk, DataFile.NAME, root, 1, PAGE_BYTES, random));
        }
        if (where < 2 && random.nextInt(20) == 0) {
            disk.delete(log);
        } else if (where < 2) {
            for (int left = 1 + random.nextInt(2); left > 0; left--) {
                int first = random.nextInt(sectors);
                spoil(disk, log, first, Math.min(1 + random.nextInt(3), sectors - first), Disk.SECTOR_BYTES, random);
            }
        }
        return disk;
    }

    /** Flips a bit near the start of some blocks, or fills them with zeros or noise. */
    private static void spoil(SimulatedDisk disk, String name, long first, int count, int blockBytes, Random random) {
        byte[] bytes = new byte[count * blockBytes];
        int how = random.nextInt(3);
        if (how == 0) {
            disk.flipBit(name, first * blockBytes + random.nextInt(100));
            return;
        }
        if (how == 1) {
            random.nextBytes(bytes);
        }
        disk.open(name).write(first * blockBytes, bytes, 0, bytes.length);
    }

    private static Map<String, String> open(SimulatedDisk disk) {
        try (SteppedEngine engine = new SteppedEngine(disk, SETTINGS);
                View view = engine.read()) {
            assertThat(view.check()).isEmpty();
            return rows(view);
        }
    }

    /** By their table's id and their key. */
    private static Map<String, String> rows(View view) {
        Map<String, String> rows = new TreeMap<>();
        for (Table table : Catalog.tables(view.pages())) {
            TestEngine.rows(view, table.name())
                    .forEach(row -> rows.put(table.id() + "/" + row.substring(0, row.indexOf('|')), row));
        }
        return rows;
    }

    private static String tag(String row) {
        return row.split("\\|", -1)[1];
    }

    /** A database that is killed at a random command, maybe inside a job, and what its readers saw until then. */
    private static final class Original {
        final Set<String> deletedTags = new HashSet<>();
        Map<String, String> rows = Map.of();
        SimulatedDisk killed;

        /** Of the tables and indexes at the checkpoint. Damage to several leaves their pages to be told apart. */
        List<Integer> roots = List.of();

        private final SimulatedDisk disk = new SimulatedDisk(0);
        private final SteppedEngine engine = new SteppedEngine(disk, SETTINGS);
        private final Map<String, Set<String>> tagsByKey = new TreeMap<>();
        private final int checkpointAt;
        private final int killAt;
        private int commands;

        Original(Random random) {
            checkpointAt = 1 + random.nextInt(30);
            killAt = checkpointAt + 5 + random.nextInt(70);
            TangledWorkload workload = new TangledWorkload(random, engine);
            SteppedJobs jobs = new SteppedJobs(engine, random);
            workload.fill();
            engine.beforeCommand = this::beforeCommand;
            while (killed == null) {
                Command command = workload.next();
                engine.defersWholeJobs = random.nextInt(4) > 0;
                if (random.nextInt(4) == 0 && !(command instanceof RowChange.Write write && !deletes(write))) {
                    jobs.run(command, false);
                    jobs.janitorsRound();
                } else {
                    Ticket ticket = Ticket.of("key " + commands, new byte[20], 0);
                    engine.submit(random.nextInt(6) == 0 ? new Once(ticket, command) : command)
                            .join();
                }
            }
        }

        /** A table that was created after the damage may have another id in the copy. */
        boolean isAlive(String key, String row) {
            String withoutTable = key.substring(key.indexOf('/'));
            return !deletedTags.contains(tag(row))
                    && (rows.containsKey(key)
                            || tagsByKey.entrySet().stream()
                                    .anyMatch(live -> live.getKey().endsWith(withoutTable)
                                            && live.getValue().contains(tag(row))));
        }

        private static boolean deletes(RowChange.Write write) {
            return write.operation().kind() == Operation.Kind.DELETE;
        }

        private void beforeCommand() {
            commands++;
            if (commands == checkpointAt) {
                engine.stopWriting();
                try (View view = engine.read()) {
                    roots = view.tables()
                            .flatMap(table -> table.trees().stream())
                            .map(Tree::root)
                            .toList();
                }
            }
            if (commands == killAt) {
                engine.beforeCommand = () -> {};
                try (View view = engine.read()) {
                    engine.submit(new RowChange.Write(TestEngine.put(view.table("users"), 1, LAST, "")))
                            .join();
                }
                killed = disk.afterKill();
            }
            observe();
        }

        private void observe() {
            try (View view = engine.read()) {
                rows = rows(view);
            }
            rows.forEach((key, row) ->
                    tagsByKey.computeIfAbsent(key, none -> new HashSet<>()).add(tag(row)));
            tagsByKey.forEach((key, tags) -> deletedTags.addAll(rows.containsKey(key) ? Set.of() : tags));
            tagsByKey.keySet().retainAll(rows.keySet());
        }
    }
}
