package dev.rowan.archive;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.NavigableMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** A bucket whose objects are sealed: each ends in a checksum of its name and its bytes. Thread-safe. */
public final class Archive {
    static final String RUNS = "runs/";
    static final String HEADS = "heads/";
    static final String DATA = "data/";

    private static final byte[] MAGIC = "Rowan archive".getBytes(US_ASCII);
    private static final int VERSION = 1;

    private final Bucket bucket;
    private final AtomicLong writes = new AtomicLong();

    Archive(Bucket bucket) {
        this.bucket = bucket;
    }

    /**
     * Touches nothing yet. Throws {@link IllegalArgumentException}, in words for the operator.
     *
     * @param location a directory, or {@code s3://BUCKET/PREFIX}
     * @param variables the environment, for S3
     * @param creates whether a directory that is absent is made, or is an error
     */
    public static Archive at(String location, Function<String, @Nullable String> variables, boolean creates) {
        if (location.startsWith("s3://")) {
            return new Archive(new S3Bucket(S3Address.of(location, variables), variables));
        }
        if (location.isEmpty() || location.matches("(?s)([A-Za-z][A-Za-z0-9+.-]+://|[sS]3:).*")) {
            throw new IllegalArgumentException("an archive is a directory, or s3://BUCKET/PREFIX");
        }
        return new Archive(new Folder(Path.of(location), creates));
    }

    /** Whether no database is in it. Throws if it cannot be reached. */
    public boolean isEmpty() {
        return new Timeline(this).isEmpty();
    }

    @Override
    public String toString() {
        return bucket.toString();
    }

    /** A number as it is in a name, so that names sort as numbers do. */
    static String digits(long number) {
        return String.format(Locale.ROOT, "%010d", number);
    }

    void put(String name, Consumer<ByteWriter> contents) {
        bucket.put(name, seal(name, contents));
        if (name.startsWith(DATA)) {
            writes.incrementAndGet();
        }
    }

    /** How many segments and parts it has taken. */
    long writes() {
        return writes.get();
    }

    /** Returns the run that has its number now, which is another if that came first. */
    Run claim(Run run) {
        String name = Run.nameOf(run.number());
        bucket.putIfAbsent(name, seal(name, run::encode));
        return require(name, Run::decode);
    }

    @Nullable
    Run findRun(long number) {
        return find(Run.nameOf(number), Run::decode);
    }

    <T> T require(String name, Function<ByteReader, T> decoder) {
        T found = find(name, decoder);
        if (found == null) {
            throw Flaw.missing(name);
        }
        return found;
    }

    <T> @Nullable T find(String name, Function<ByteReader, T> decoder) {
        byte[] bytes = bucket.get(name);
        if (bytes == null) {
            return null;
        }
        int end = bytes.length - Integer.BYTES;
        if (end <= MAGIC.length || BigEndian.getInt(bytes, end) != checksum(name, bytes, end)) {
            throw new Flaw(name, "damaged or cut short");
        }
        if (bytes[MAGIC.length] != VERSION) {
            throw new Foreign("the archive " + this + " was written by a later release of Rowan");
        }
        return decoder.apply(new ByteReader(bytes, MAGIC.length + 1, end - MAGIC.length - 1));
    }

    NavigableMap<String, Long> list(String folder) {
        return bucket.list(folder);
    }

    void delete(String name) {
        bucket.delete(name);
    }

    private static byte[] seal(String name, Consumer<ByteWriter> contents) {
        ByteWriter out = new ByteWriter().put(MAGIC).put(VERSION);
        contents.accept(out);
        byte[] sealed = Arrays.copyOf(out.array(), out.size() + Integer.BYTES);
        BigEndian.putInt(sealed, out.size(), checksum(name, sealed, out.size()));
        return sealed;
    }

    private static int checksum(String name, byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(name.getBytes(UTF_8));
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }
}
