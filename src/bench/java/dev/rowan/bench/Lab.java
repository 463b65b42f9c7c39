package dev.rowan.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A folder on the disk under test, and the processes started in it, which end with it. */
final class Lab implements AutoCloseable {
    static final int ROUNDS = Integer.getInteger("bench.rounds", 3);

    /** For work on ten million rows. */
    static final int LONG_ROUNDS = Math.max(1, ROUNDS / 3);

    static final int CACHE_MEBIBYTES = 256;
    static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    final Path folder;
    private final List<Process> processes = new CopyOnWriteArrayList<>();

    Lab() throws IOException {
        folder = Files.createTempDirectory("rowan-bench");
        // PostgreSQL will not run as root, and has to get in as another user.
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
        Runtime.getRuntime().addShutdownHook(new Thread(() -> processes.forEach(Lab::kill)));
    }

    static List<String> java(String heap, Object... arguments) {

        return Stream.concat(
                        Stream.of(JAVA, "-Xmx" + heap), Stream.of(arguments).map(String::valueOf))
                .toList();
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    static void kill(Process process) {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.destroyForcibly().onExit().join();
    }

    static void check(boolean condition, String what) {
        if (!condition) {
            throw new IllegalStateException("a wrong result: " + what);
        }
    }

    static double seconds(Callable<?> work) throws Exception {
        long start = System.nanoTime();
        work.call();
        return (System.nanoTime() - start) / 1e9;
    }

    static void await(Callable<Boolean> condition) throws Exception {
        for (long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(120); !condition.call(); Thread.sleep(5)) {
            check(System.nanoTime() < deadline, "a server did not come up");
        }
    }

    Path newPath(String name) {
        return folder.resolve(name + System.nanoTime());
    }

    Process start(List<String> command) throws IOException {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(newPath("log").toFile())
                .start();
        processes.add(process);
        return process;
    }

    /** Returns what it printed. */
    String run(List<String> command) throws IOException, InterruptedException {
        Process process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        processes.add(process);
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        check(process.waitFor() == 0, command + " failed: " + output);
        return output;
    }

    @Override
    public void close() throws IOException, InterruptedException {
        processes.forEach(Lab::kill);
        new ProcessBuilder("rm", "-rf", folder.toString()).start().waitFor();
    }
}
