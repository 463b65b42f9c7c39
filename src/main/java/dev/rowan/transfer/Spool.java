package dev.rowan.transfer;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchFile;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A body as it arrives: in memory up to a size, and from there on in a scratch file. One thread at a time. */
public final class Spool implements AutoCloseable {
    private final Scratch scratch;
    private final int memoryBytes;
    private ByteWriter memory = new ByteWriter(0);
    private @Nullable ScratchFile file;

    public Spool(Scratch scratch, int memoryBytes) {
        this.scratch = scratch;
        this.memoryBytes = memoryBytes;
    }

    public void append(byte[] bytes, int offset, int length) {
        if (file == null && length <= memoryBytes - memory.size()) {
            memory.put(bytes, offset, length);
            return;
        }
        if (file == null) {
            file = scratch.create();
            file.append(memory.array(), 0, memory.size());
            memory = new ByteWriter(0);
        }
        file.append(bytes, offset, length);
    }

    public long size() {
        return file == null ? memory.size() : file.size();
    }

    /** So many bytes from a position, or fewer at the end. */
    public byte[] read(long position, int maxLength) {
        byte[] bytes = new byte[(int) Math.max(0, Math.min(maxLength, size() - position))];
        read(position, bytes);
        return bytes;
    }

    /** Fills the array, for which there must be enough. */
    public void read(long position, byte[] bytes) {
        if (file != null) {
            file.read(position, bytes, 0, bytes.length);
        } else if (bytes.length > 0) {
            System.arraycopy(memory.array(), (int) position, bytes, 0, bytes.length);
        }
    }

    public InputStream open() {
        return file == null ? new ByteArrayInputStream(memory.array(), 0, memory.size()) : file.input();
    }

    @Override
    public void close() {
        if (file != null) {
            file.close();
        }
    }
}
