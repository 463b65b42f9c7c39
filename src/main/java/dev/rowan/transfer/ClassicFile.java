package dev.rowan.transfer;

import dev.rowan.transfer.classic.ClassicReader;
import java.util.List;
import java.util.function.Consumer;

/** @deprecated Use {@link ClassicReader}. */
@Deprecated
public final class ClassicFile {
    public interface Bytes {
        byte[] read(long position, int maxLength);
    }

    public record Report(String layout, long pages, long rows, List<String> problems) {}

    private final ClassicReader reader;

    public ClassicFile(long size, Bytes bytes) {
        this.reader = new ClassicReader(size, bytes::read);
    }

    public Report inspect(Consumer<String> dump) {
        ClassicReader.Report report = reader.inspect(dump);
        return new Report(report.layout(), report.pages(), report.rows(), report.problems());
    }
}
