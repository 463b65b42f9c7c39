package dev.rowan.transfer;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.rowan.engine.Link;
import dev.rowan.table.Code;
import dev.rowan.table.Column;
import dev.rowan.table.Row;
import dev.rowan.table.Schema;
import dev.rowan.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Reads the "link" of an operation in a batch. */
final class JsonLinks {
    private JsonLinks() {}

    /**
     * Gives each linked column of the row a placeholder, so that it counts as given.
     *
     * @param earlier the tables of the operations before this one
     */
    static List<Link> read(JsonParser parser, Row row, List<Table> earlier) throws IOException {
        Schema schema = row.schema();
        List<Link> links = new ArrayList<>();
        for (String name; (name = Json.nextMember(parser)) != null; ) {
            int position = schema.position(name, Code.INVALID_ROW);
            Column column = schema.column(position);
            boolean isIndex = parser.currentToken() == JsonToken.VALUE_NUMBER_INT
                    && parser.getText().matches("[0-9]{1,9}");
            if (!isIndex || parser.getIntValue() >= earlier.size()) {
                throw column.refuse(
                        "must be linked to the position of an earlier operation, from 0, not " + Json.describe(parser));
            }
            int target = parser.getIntValue();
            requireSameType(column, earlier.get(target).schema(), target);
            if (row.isGiven(position)) {
                throw column.refuse("is both given and linked; do one of the two");
            }
            row.setPlaceholder(position);
            links.add(new Link(position, earlier.size() - target, null));
        }
        return links;
    }

    private static void requireSameType(Column column, Schema other, int target) {
        String linked = "is linked to operation " + target + ", whose key in " + other.name();
        if (other.key().size() != 1) {
            throw column.refuse(linked + " has more than one column");
        }
        Column key = other.column(other.keyColumn(0));
        if (!key.isStoredLike(column)) {
            throw column.refuse(linked + " is " + key.typeInWords() + " and not " + column.typeInWords());
        }
    }
}
