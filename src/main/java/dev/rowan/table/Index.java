package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import java.util.List;

/** A secondary index's definition. */
public record Index(String name, List<String> columns, boolean unique) {
    public Index {
        Schema.requireName("an index", name);
        columns = List.copyOf(columns);
    }

    public void encode(ByteWriter out) {
        out.putText(name).putList(columns, (column, list) -> list.putText(column));
        out.putBoolean(unique);
    }

    public static Index decode(ByteReader in) {
        return new Index(in.getText(), in.getList(ByteReader::getText), in.getBoolean());
    }
}
