package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import dev.rowan.tree.Tree;
import java.util.ArrayList;
import java.util.List;

/**
 * A schema and the trees that hold its rows and indexes.
 *
 * @param id never used twice, so that a row encoded for a dropped table cannot land in its namesake
 */
public record Table(long id, Schema schema, Tree tree, List<Tree> indexTrees) {
    public String name() {
        return schema.name();
    }

    public TableRef ref() {
        return new TableRef(schema.name(), id);
    }

    byte[] encode() {
        ByteWriter out = new ByteWriter().putVarint(id);
        schema.encode(out);
        out.putInt(tree.root());
        indexTrees.forEach(index -> out.putInt(index.root()));
        return out.toArray();
    }

    static Table decode(ByteReader in) {
        long id = in.getVarint();
        Schema schema = Schema.decode(in);
        Tree tree = new Tree(in.getInt(), KeyCodec.width(schema, schema.keyColumns), schema.caps());
        List<Tree> indexTrees = new ArrayList<>();
        for (int number = 0; number < schema.indexes().size(); number++) {
            indexTrees.add(new Tree(in.getInt(), KeyCodec.width(schema, schema.entryColumns(number)), schema.caps()));
        }
        return new Table(id, schema, tree, List.copyOf(indexTrees));
    }
}
