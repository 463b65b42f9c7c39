package dev.rowan.transfer.records;

import dev.rowan.table.Refusal;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over a file's records, with their fields' names, whatever its format. */
public interface Records extends Rows {
    /** The fields' names by position, each once; empty for one without a name. The list may grow as rows are read. */
    List<String> names();

    static Records of(Rows rows, List<String> names) {
        return new Records() {
            @Override
            public @Nullable Fields next() throws IOException {
                return rows.next();
            }

            @Override
            public List<String> names() {
                return names;
            }
        };
    }

    default Syntax syntax() {
        return Syntax.JSON;
    }

    /** The line that names the fields, or 0 if none does. */
    default long headerLine() {
        return 0;
    }

    /** Adds a way out to the refusal of the record just read, if that may be no row at all. It ends the pass. */
    default Refusal explain(Refusal refusal, Fields record) throws IOException {
        return refusal;
    }
}
