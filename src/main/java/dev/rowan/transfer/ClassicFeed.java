package dev.rowan.transfer;

import dev.rowan.bytes.ByteWriter;
import dev.rowan.page.Pages;
import dev.rowan.table.Table;
import dev.rowan.transfer.classic.ClassicWriter;

/** @deprecated Use {@link ClassicWriter}. */
@Deprecated
public final class ClassicFeed implements Feed {
    private final ClassicWriter writer;

    public ClassicFeed(Pages pages, Table table, Format format) {
        this.writer = new ClassicWriter(pages, table, format);
    }

    public int heldBytes() {
        return writer.heldBytes();
    }

    @Override
    public boolean writeNext(ByteWriter out) {
        return writer.writeNext(out);
    }
}
