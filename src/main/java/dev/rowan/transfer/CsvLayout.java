package dev.rowan.transfer;

import java.util.List;

/**
 * How a delimited file is laid out.
 *
 * @param padded whether the header has a space beside every delimiter, so that spaces around fields mean nothing
 */
record CsvLayout(char delimiter, boolean padded, long headerLine, List<String> names) {
    static String describe(char delimiter) {
        return delimiter == '\t' ? "a tab" : "'" + delimiter + "'";
    }
}
