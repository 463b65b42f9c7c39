package dev.rowan.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.transfer.classic.ClassicReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Shows a classic file to the student who wrote it. */
@Command(
        name = "inspect",
        description = "Print a classic teaching file's layout and tree, and each rule that it breaks.")
final class Inspect implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "A file of the tutorial or the course.")
    private Path file = Path.of("");

    Inspect(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        if (!Files.isRegularFile(file)) {
            throw new Failure("there is no file " + file);
        }
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            long size = in.length();
            ClassicReader classic = new ClassicReader(
                    size,
                    (position, maxLength) ->
                            read(in, position, (int) Math.max(0, Math.min(maxLength, size - position))));
            ClassicReader.Report report = classic.inspect(line -> {});
            PrintWriter out = new PrintWriter(terminal.out(), false, UTF_8);
            out.println("Layout: " + report.layout() + "\nPages: " + report.pages() + "\nRows: " + report.rows());
            classic.inspect(out::print);
            out.println(report.problems().isEmpty() ? "No rule is broken." : "Broken rules:");
            report.problems().forEach(out::println);
            out.flush();
            return report.problems().isEmpty() ? 0 : 1;
        } catch (IOException e) {
            throw new Failure("read " + file, e);
        }
    }

    private byte[] read(RandomAccessFile in, long position, int length) {
        try {
            byte[] bytes = new byte[length];
            in.seek(position);
            in.readFully(bytes);
            return bytes;
        } catch (IOException e) {
            throw new Failure("read " + file, e);
        }
    }
}
