package dev.rowan.query;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How a query finds its rows.
 *
 * @param using "key", "index" or "scan"
 * @param sorts whether they are sorted after they are read
 */
public record Explanation(String using, @Nullable String index, boolean sorts, List<Relation> relations) {
    /**
     * How the related rows of each row are found.
     *
     * @param purpose "filter", "sort", "group" or "embed"
     * @param leads whether its matches are found first, and lead to the query's rows
     */
    public record Relation(String path, String purpose, String table, Explanation plan, boolean leads) {
        Relation under(String relation) {
            return new Relation(relation + "." + path, purpose, table, plan, leads);
        }
    }

    public Explanation(String using, @Nullable String index, boolean sorts) {
        this(using, index, sorts, List.of());
    }

    public Explanation and(List<Relation> more) {
        return new Explanation(
                using,
                index,
                sorts,
                Stream.concat(relations.stream(), more.stream()).toList());
    }
}
