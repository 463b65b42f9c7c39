package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;

/** The table that a command's rows were encoded for. */
public record TableRef(String name, long id) {
    public void encode(ByteWriter out) {
        out.putText(name).putVarint(id);
    }

    public static TableRef decode(ByteReader in) {
        return new TableRef(in.getText(), in.getVarint());
    }
}
