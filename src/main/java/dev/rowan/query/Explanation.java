package dev.rowan.query;

import org.jspecify.annotations.Nullable;

/**
 * How a query finds its rows.
 *
 * @param using "key", "index" or "scan"
 * @param sorts whether they are sorted after they are read
 */
public record Explanation(String using, @Nullable String index, boolean sorts) {}
