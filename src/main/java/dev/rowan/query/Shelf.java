package dev.rowan.query;

import dev.rowan.bytes.BigEndian;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.disk.Scratch;
import dev.rowan.disk.ScratchFile;
import dev.rowan.table.EncodedRow;
import dev.rowan.table.RowSource;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Finished results that wait for their reader: the last block in memory, and the others in a scratch file. However slow
 * the reader is, it keeps none of the memory that sorted them.
 */
final class Shelf {
    private static final int BLOCK_BYTES = 64 << 10;

    private final ByteWriter block = new ByteWriter().putInt(0);
    private @Nullable ScratchFile file;

    /** Takes all the records. */
    Shelf(RowSource records, Effort effort) {
        Scratch scratch = effort.scratch();
        for (EncodedRow record; (record = records.next()) != null; ) {
            record.encode(block);
            if (scratch != null && block.size() >= BLOCK_BYTES) {
                if (file == null) {
                    file = scratch.create();
                    effort.atEnd(file::close);
                }
                BigEndian.putInt(block.array(), 0, block.size() - Integer.BYTES);
                file.append(block.array(), 0, block.size());
                block.clear().putInt(0);
            }
        }
    }

    /** The last block, and room for another of that size while it is read. */
    int heldBytes() {
        return 2 * block.array().length;
    }

    RowSource open() {
        return new RowSource() {
            private RowSource current = () -> null;
            private long at;
            private boolean onLast;

            @Override
            public @Nullable EncodedRow next() {
                EncodedRow record = current.next();
                while (record == null && !onLast) {
                    if (file != null && at < file.size()) {
                        current = RowSource.of(read(file, BigEndian.getInt(read(file, Integer.BYTES), 0)));
                    } else {
                        current = RowSource.of(Arrays.copyOfRange(block.array(), Integer.BYTES, block.size()));
                        onLast = true;
                    }
                    record = current.next();
                }
                return record;
            }

            private byte[] read(ScratchFile from, int length) {
                byte[] bytes = new byte[length];
                from.read(at, bytes, 0, length);
                at += length;
                return bytes;
            }
        };
    }
}
