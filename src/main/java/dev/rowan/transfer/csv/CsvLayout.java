package dev.rowan.transfer.csv;

import java.util.List;

/**
 * How a delimited file is laid out.
 *
 * @param padded whether the header has a space beside every delimiter, so that spaces around fields mean nothing
 */
public record CsvLayout(char delimiter, boolean padded, long headerLine, List<String> names) {
    static String describe(char delimiter) {
        return delimiter == '\t' ? "a tab" : "'" + delimiter + "'";
    }
}
