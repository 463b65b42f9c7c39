package dev.rowan.transfer.workbook;

import dev.rowan.table.Code;
import dev.rowan.table.Refusal;
import dev.rowan.transfer.Spool;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;

/** An upload as the zip library wants it. Closing it leaves the upload open. */
final class SpoolChannel implements SeekableByteChannel {
    private final Spool file;
    private long allowance;
    private long position;

    /** Until the limit is lifted, only so many bytes can be read. */
    SpoolChannel(Spool file, long limit) {
        this.file = file;
        this.allowance = limit;
    }

    void liftLimit() {
        allowance = Long.MAX_VALUE;
    }

    @Override
    public int read(ByteBuffer into) {
        if (position >= file.size()) {
            return -1;
        }
        byte[] bytes = file.read(position, into.remaining());
        allowance -= bytes.length;
        if (allowance < 0) {
            throw new Refusal(
                    Code.TOO_LARGE, "the zip archive has more parts than any workbook; save the sheet as CSV");
        }
        into.put(bytes);
        position += bytes.length;
        return bytes.length;
    }

    @Override
    public long position() {
        return position;
    }

    @Override
    public SeekableByteChannel position(long newPosition) {
        if (newPosition < 0) {
            throw new IllegalArgumentException("a part lies before the start of the file");
        }
        position = newPosition;
        return this;
    }

    @Override
    public long size() {
        return file.size();
    }

    @Override
    public int write(ByteBuffer from) {
        throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
        throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public void close() {}
}
