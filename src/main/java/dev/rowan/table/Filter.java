package dev.rowan.table;

import dev.rowan.bytes.ByteReader;
import dev.rowan.bytes.ByteWriter;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * A condition on one column.
 *
 * @param operands in key encoding, where byte order is value order: one, none for the null tests, or a sorted list
 */
public record Filter(int column, Op op, List<byte[]> operands) {
    /** Stored by position. */
    public enum Op {
        EQ,
        NE,
        GT,
        GTE,
        LT,
        LTE,
        PREFIX,
        IN,
        IS_NULL,
        NOT_NULL
    }

    /** Parses the operands as values of the column. A date given for a timestamp is its midnight in UTC. */
    public static Filter of(Schema schema, int column, Op op, List<String> texts) {
        Type type = schema.types[column];
        if (type == Type.JSON && op != Op.IS_NULL && op != Op.NOT_NULL) {
            throw schema.column(column)
                    .refuse("is json, which takes only is.null and is.notnull, or a condition with a \"path\"");
        }
        if (op == Op.PREFIX && type != Type.TEXT) {
            throw schema.column(column).refuse("is " + type.label() + ", and prefix works only on text");
        }
        Row row = new Row(schema);
        Set<byte[]> operands = new TreeSet<>(Arrays::compareUnsigned);
        for (String text : texts) {
            boolean midnight = type == Type.TIMESTAMP && Literals.isDate(text);
            Literals.parse(row, column, midnight ? text + "T00:00:00Z" : text);
            ByteWriter encoded = KeyCodec.encode(row, column, new ByteWriter());
            // A prefix is a text without its end.
            operands.add(Arrays.copyOf(encoded.array(), encoded.size() - (op == Op.PREFIX ? 1 : 0)));
        }
        return new Filter(column, op, List.copyOf(operands));
    }

    public void encode(ByteWriter out) {
        out.putVarint(column).put(op.ordinal()).putList(operands, (operand, list) -> list.putSized(operand));
    }

    public static Filter decode(ByteReader in) {
        return new Filter(in.getCount(), in.getChoice(Op.values()), in.getList(ByteReader::getSized));
    }
}
