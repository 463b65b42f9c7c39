/** What a file's content settles: its encoding, how it spells numbers and dates, and a new table's columns. */
@NullMarked
package dev.rowan.transfer.infer;

import org.jspecify.annotations.NullMarked;
