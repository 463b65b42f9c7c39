package dev.rowan.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The engine without HTTP, against SQLite, MVStore and LMDB. Each side of each round gets a JVM of its own. */
public final class InProcess {
    private static final int ROWS = 1_000_000;
    private static final int ROWS_PER_COMMIT = 1_000;
    private static final int READ_PASSES = 3;

    private InProcess() {}

    static void run(Lab lab) throws Exception {
        Results results = new Results();
        for (int round = 0; round < Lab.ROUNDS; round++) {
            for (String side : System.getProperty("bench.stores", "Rowan,SQLite,MVStore,LMDB")
                    .split(",")) {
                Path folder = Files.createDirectory(lab.newPath(side));
                String report = lab.run(Lab.java(
                        "1g",
                        "--add-opens=java.base/java.nio=ALL-UNNAMED",
                        "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                        "-cp",
                        System.getProperty("java.class.path"),
                        InProcess.class.getName(),
                        side,
                        folder));
                report.lines()
                        .map(line -> line.split("\t"))
                        .filter(parts -> parts.length == 2)
                        .forEach(parts -> results.add(parts[0], side, Double.parseDouble(parts[1])));
                lab.run(List.of("rm", "-rf", folder.toString()));
            }
        }
        results.print();
    }

    public static void main(String[] arguments) throws Exception {
        Path folder = Path.of(arguments[1]);
        try (Embedded warmUp = Embedded.open(arguments[0], Files.createDirectory(folder.resolve("warm-up")))) {
            insert(warmUp, Rows.scattered(ROWS / 10, 3));
        }
        Path measured = Files.createDirectory(folder.resolve("measured"));
        try (Embedded store = Embedded.open(arguments[0], measured)) {
            int[] ids = Rows.scattered(ROWS, 1);
            System.out.println("Random inserts (/s)\t" + ROWS / Lab.seconds(() -> insert(store, ids)));
            long expected = IntStream.of(ids)
                    .mapToLong(id ->
                            id + Rows.username(id).length() + Rows.email(id).length())
                    .sum();
            int[] wanted = Rows.scattered(ROWS, 2);
            System.out.println("Random gets (/s)\t" + rate(() -> store.get(wanted), expected));
            System.out.println("Scan (rows/s)\t" + rate(store::scan, expected));
        }
        try (Stream<Path> files = Files.list(measured)) {
            System.out.println("Size on disk (MB)\t"
                    + files.mapToLong(file -> file.toFile().length()).sum() / 1e6);
        }
    }

    private static Void insert(Embedded store, int[] ids) throws Exception {
        for (int first = 0; first < ids.length; first += ROWS_PER_COMMIT) {
            store.commit(Arrays.copyOfRange(ids, first, first + ROWS_PER_COMMIT));
        }
        store.checkpoint();
        return null;
    }

    /** The median of some passes, after as many to warm up. */
    private static double rate(Callable<Long> pass, long expected) throws Exception {
        double[] seconds = new double[2 * READ_PASSES];
        for (int i = 0; i < seconds.length; i++) {
            seconds[i] = Lab.seconds(() -> {
                Lab.check(pass.call() == expected, "the sum of what was read");
                return null;
            });
        }
        return ROWS / Arrays.stream(seconds).skip(READ_PASSES).sorted().toArray()[READ_PASSES / 2];
    }
}
