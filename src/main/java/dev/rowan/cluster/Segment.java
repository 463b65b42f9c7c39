package dev.rowan.cluster;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * One file of Ratis's log, read as far as it is whole. After a header, each entry is its length as a varint, its
 * protobuf, and the CRC32C of both. An open segment is padded with zeros.
 *
 * @param last the index of its last whole entry
 * @param wholeBytes where that entry ends
 * @param damaged whether what follows cannot be put down to a power cut
 */
record Segment(Path path, long first, long last, int wholeBytes, boolean open, boolean damaged) {
    private static final Pattern NAME = Pattern.compile("log_(?:inprogress_(\\d{1,18})|(\\d{1,18})-(\\d{1,18}))");
    private static final byte[] HEADER = "RaftLog1".getBytes(US_ASCII);

    /** The least that a disk writes whole or not at all. */
    private static final int SECTOR_BYTES = 512;

    /** The protobuf tag of an entry's term, which comes first. */
    private static final byte TERM_TAG = 8;

    private record Frame(LogEntryProto entry, int end) {}

    static boolean isSegment(Path file) {
        return NAME.matcher(file.getFileName().toString()).matches();
    }

    static boolean isOpen(Path file) {
        return isSegment(file) && file.getFileName().toString().contains("inprogress");
    }

    static Segment read(Path file, Consumer<LogEntryProto> each) throws IOException {
        Matcher name = NAME.matcher(file.getFileName().toString());
        if (!name.matches()) {
            throw new IllegalArgumentException(file + " is not a segment");
        }
        boolean open = isOpen(file);
        long first = Long.parseLong(name.group(open ? 1 : 2));
        long namedLast = open ? Long.MAX_VALUE : Long.parseLong(name.group(3));
        byte[] bytes = Files.readAllBytes(file);
        int at = Arrays.equals(Arrays.copyOf(bytes, HEADER.length), HEADER) ? HEADER.length : 0;
        long last = first - 1;
        while (at > 0 && last < namedLast) {
            Frame frame = frameAt(bytes, at);
            if (frame == null || frame.entry.getIndex() != last + 1) {
                break;
            }
            each.accept(frame.entry);
            at = frame.end;
            last++;
        }
        // A closed segment was synced whole. It is shorter than its name only if a truncation was cut short.
        boolean damaged = open ? !isTorn(bytes, at) : last < namedLast && at < bytes.length;
        return new Segment(file, first, last, at, open, damaged);
    }

    boolean isEmpty() {
        return last < first;
    }

    Path closedPath() {
        return path.resolveSibling("log_" + first + "-" + last);
    }

    /**
     * A write that was cut short leaves no whole entry after the first bad one, unless its sectors landed out of order.
     * Then one of those in between still has the padding's zeros.
     */
    private static boolean isTorn(byte[] bytes, int from) {
        boolean blank = true;
        for (int at = from; at < bytes.length; at++) {
            if (at > from && at % SECTOR_BYTES == 0) {
                if (blank) {
                    return true;
                }
                blank = true;
            }
            if (frameAt(bytes, at) != null) {
                return false;
            }
            blank &= bytes[at] == 0;
        }
        return true;
    }

    private static @Nullable Frame frameAt(byte[] bytes, int at) {
        try {
            CodedInputStream in = CodedInputStream.newInstance(bytes, at, bytes.length - at);
            int length = in.readRawVarint32();
            int start = at + in.getTotalBytesRead();
            if (length <= 0 || length > bytes.length - start - Integer.BYTES || bytes[start] != TERM_TAG) {
                return null;
            }
            CRC32C sum = new CRC32C();
            sum.update(bytes, at, start + length - at);
            return (int) sum.getValue() == ByteBuffer.wrap(bytes).getInt(start + length)
                    ? new Frame(LogEntryProto.parser().parseFrom(bytes, start, length), start + length + Integer.BYTES)
                    : null;
        } catch (IOException e) {
            return null;
        }
    }
}
