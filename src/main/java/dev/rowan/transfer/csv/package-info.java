/** Delimited text, in and out. */
@NullMarked
package dev.rowan.transfer.csv;

import org.jspecify.annotations.NullMarked;
