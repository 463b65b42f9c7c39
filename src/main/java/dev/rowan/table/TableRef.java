package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;

/** The table that a command's rows were encoded for. */
public record TableRef(String name, long id) {
    /** The table that now has the name, unless it is another. */
    public Table require(Table namesake) {
        if (namesake.id() != id) {
            throw new Refusal(Code.NOT_APPLIED, "table '" + name + "' was replaced meanwhile; send this again");
        }
        return namesake;
    }

    public void encode(ByteWriter out) {
        out.putText(name).putVarint(id);
    }

    public static TableRef decode(ByteReader in) {
        return new TableRef(in.getText(), in.getVarint());
    }
}
