package dev.rowan.transfer.workbook;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import dev.rowan.transfer.Spool;
import java.util.Arrays;

/** Bytes that are written once, in order, and then read anywhere through a small cache. On disk if they are many. */
final class Tape implements AutoCloseable {
    private static final int MEMORY_BYTES = 1 << 20;
    private static final int WRITE_BYTES = 1 << 16;
    private static final int BLOCK_BYTES = 4096;
    private static final int CACHED_BLOCKS = 512;

    private final Spool spool;
    private final ByteWriter unwritten = new ByteWriter();
    private final byte[][] blocks = new byte[CACHED_BLOCKS][];
    private final long[] blockNumbers = new long[CACHED_BLOCKS];
    private final ByteWriter number = new ByteWriter(Long.BYTES);

    Tape(Scratch scratch) {
        this.spool = new Spool(scratch, MEMORY_BYTES);
        Arrays.fill(blockNumbers, -1);
    }

    /** Where to append. */
    ByteWriter end() {
        if (unwritten.size() >= WRITE_BYTES) {
            finish();
        }
        return unwritten;
    }

    long size() {
        return spool.size() + unwritten.size();
    }

    /** Makes what was appended readable. */
    void finish() {
        spool.append(unwritten.array(), 0, unwritten.size());
        unwritten.clear();
    }

    long getLong(long position) {
        copy(position, Long.BYTES, number.clear());
        return BigEndian.getLong(number.array(), 0);
    }

    void copy(long position, int length, ByteWriter out) {
        for (long at = position; at < position + length; ) {
            long block = at / BLOCK_BYTES;
            int slot = (int) (block % CACHED_BLOCKS);
            if (blockNumbers[slot] != block) {
                blocks[slot] = spool.read(block * BLOCK_BYTES, BLOCK_BYTES);
                blockNumbers[slot] = block;
            }
            int offset = (int) (at % BLOCK_BYTES);
            int count = (int) Math.min(position + length - at, BLOCK_BYTES - offset);
            out.put(blocks[slot], offset, count);
            at += count;
        }
    }

    @Override
    public void close() {
        spool.close();
    }
}
