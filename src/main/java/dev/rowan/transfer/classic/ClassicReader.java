package dev.rowan.transfer.classic;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Utf8;
import dev.rowan.transfer.ValueText;
import dev.rowan.transfer.records.Fields;
import dev.rowan.transfer.records.Records;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A classic teaching file, which may be broken in any way: nothing in it is trusted. */
public final class ClassicReader {
    /** So many bytes from a position, or fewer at the end of the file. */
    public interface Bytes {
        byte[] read(long position, int maxLength);
    }

    /** What a walk of the tree found. Each problem names its page. */
    public record Report(String layout, long pages, long rows, List<String> problems) {}

    private final long size;
    private final Bytes bytes;
    private final ClassicLayout layout;

    public ClassicReader(long size, Bytes bytes) {
        this.size = size;
        this.bytes = bytes;
        this.layout = detect();
    }

    /** A root's type and flag, which no text starts with. */
    public static boolean looksLike(byte[] start) {
        return start.length > 1
                && (start[0] == ClassicLayout.INTERNAL || start[0] == ClassicLayout.LEAF)
                && (start[1] == 1 || start[1] == 0);
    }

    /** Checks every rule, and gives the text dump line by line. */
    public Report inspect(Consumer<String> dump) {
        return new ClassicWalk(this, layout, dump, leaf -> {}).run();
    }

    public String layoutName() {
        return layout.label();
    }

    long size() {
        return size;
    }

    byte[] page(long number) {
        return Arrays.copyOf(
                bytes.read(number * ClassicLayout.PAGE_BYTES, ClassicLayout.PAGE_BYTES), ClassicLayout.PAGE_BYTES);
    }

    public void requireSound() {
        List<String> problems =
                new ClassicWalk(this, layout, null, leaf -> {}).run().problems();
        if (!problems.isEmpty()) {
            String more = problems.size() > 1 ? ", and more" : "";
            throw new Refusal(
                    Code.INVALID_FILE,
                    "this classic file (" + layout.label() + " layout) is broken: " + problems.get(0) + more
                            + ". The inspect command shows its tree and every broken rule");
        }
    }

    /** The rows of a sound file, in key order. */
    public Records records() {
        IntStream.Builder found = IntStream.builder();
        new ClassicWalk(this, layout, null, found).run();
        PrimitiveIterator.OfInt leaves = found.build().iterator();
        return new Records() {
            private final Fields fields = new Fields();
            private byte[] leaf = new byte[ClassicLayout.PAGE_BYTES];
            private int index;

            @Override
            public @Nullable Fields next() {
                for (; index == layout.get(leaf, ClassicLayout.COUNT); index = 0) {
                    if (!leaves.hasNext()) {
                        return null;
                    }
                    leaf = page(leaves.nextInt());
                }
                return read(leaf, index++, fields);
            }

            @Override
            public List<String> names() {
                return List.of("id", "username", "email");
            }
        };
    }

    private Fields read(byte[] leaf, int index, Fields fields) {
        fields.clear(0);
        ValueText.integer(layout.get(leaf, layout.cell(index)), fields.bytes);
        fields.set(0, Fields.Kind.NUMBER, 0);
        readText(leaf, layout.cell(index) + ClassicLayout.USERNAME, layout.usernameBytes, 1, fields);
        readText(leaf, layout.email(index), layout.emailBytes, 2, fields);
        return fields;
    }

    private static void readText(byte[] leaf, int at, int fieldBytes, int position, Fields fields) {
        int end = ClassicLayout.textEnd(leaf, at, fieldBytes);
        if (Utf8.skipValid(leaf, at, end) < end) {
            throw new Refusal(Code.INVALID_FILE, "the row with id " + fields.text(0) + " has text that is not UTF-8");
        }
        int start = fields.bytes.size();
        fields.bytes.put(leaf, at, end - at);
        fields.set(position, Fields.Kind.STRING, start);
    }

    /** The file has no header. A small count shows the byte order, and a lone leaf fits one layout best. */
    private ClassicLayout detect() {
        byte[] root = page(0);
        if (ClassicLayout.COURSE.get(root, ClassicLayout.COUNT)
                < ClassicLayout.TUTORIAL.get(root, ClassicLayout.COUNT)) {
            return ClassicLayout.COURSE;
        }
        if (root[ClassicLayout.TYPE] != ClassicLayout.LEAF) {
            return ClassicLayout.TUTORIAL;
        }
        return Stream.of(ClassicLayout.TUTORIAL, ClassicLayout.EARLY_TUTORIAL)
                .min(Comparator.comparingInt(each -> new ClassicWalk(this, each, null, leaf -> {})
                        .run()
                        .problems()
                        .size()))
                .orElseThrow();
    }
}
