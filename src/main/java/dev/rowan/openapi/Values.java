package dev.rowan.openapi;

import static dev.rowan.openapi.Nodes.int64;
import static dev.rowan.openapi.Nodes.node;
import static dev.rowan.openapi.Nodes.type;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rowan.table.Column;
import dev.rowan.table.Literals;
import dev.rowan.table.Type;
import java.math.BigDecimal;
import java.util.List;

/** The schemas of single values. None has a default, which a generated client would require, or send in a patch. */
final class Values {
    private Values() {}

    static ObjectNode of(Type type) {
        return switch (type) {
            case INTEGER -> int64();
            case FLOAT -> type("number").put("format", "double");
            case DECIMAL -> type("number");
            case TEXT -> type("string");
            case BOOLEAN -> type("boolean");
            case DATE -> type("string").put("format", "date");
            case TIMESTAMP -> type("string").put("format", "date-time");
            case UUID -> type("string").put("format", "uuid");
            case JSON -> node().put("description", "Any JSON value");
        };
    }

    /** As a reply has it. */
    static ObjectNode stored(Column column) {
        ObjectNode schema = of(column.type());
        if (column.nullable()) {
            schema.put("nullable", true);
        }
        if (!column.choices().isEmpty()) {
            ArrayNode choices = Nodes.array(column.choices());
            schema.set("enum", column.nullable() ? choices.addNull() : choices);
        }
        if (column.type() == Type.DECIMAL) {
            schema.put("description", column.precision() + " digits, " + column.scale() + " of them after the point");
        }
        return schema;
    }

    /** Python's client would write a boolean as {@code True}. */
    static ObjectNode inPath(Column column) {
        return column.type() == Type.BOOLEAN ? Nodes.choice(List.of("true", "false")) : stored(column);
    }

    /** As a request may have it. */
    static ObjectNode sent(Column column) {
        ObjectNode schema = stored(column);
        if (column.min() != Column.NO_MIN) {
            schema.put("minimum", new BigDecimal(Literals.formatLimit(column, column.min())));
        }
        if (column.max() != Column.NO_MAX) {
            schema.put("maximum", new BigDecimal(Literals.formatLimit(column, column.max())));
        }
        if (column.type() == Type.TEXT && column.maxBytes() != Column.NO_MAX_BYTES) {
            // A character takes a byte at least, so this refuses nothing that the server takes.
            schema.put("maxLength", column.maxBytes()).put("description", "At most " + column.maxBytes() + " bytes");
        }
        return schema;
    }
}
