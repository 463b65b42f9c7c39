package dev.rowan.transfer.records;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One pass over a file's records, whatever its format. */
public interface Records {
    /** The next record, or null at the end. The same object serves the one after. */
    @Nullable
    Fields next() throws IOException;

    /** The fields' names by position; empty for one without a name. In JSON, the list grows as members are met. */
    List<String> names();

    /** The line that names the fields, or 0 if each record does. */
    default long headerLine() {
        return 0;
    }
}
