package dev.rowan.query;

/** One column to order results by. Nulls are least. */
public record Sort(int column, boolean descending) {}
