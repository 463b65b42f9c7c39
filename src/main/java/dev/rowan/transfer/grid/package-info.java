/** What delimited text and a workbook's sheet share: finding the header, and telling rows from what stands around them. */
@NullMarked
package dev.rowan.transfer.grid;

import org.jspecify.annotations.NullMarked;
