/** Excel workbooks (.xlsx), in and out, in memory that does not grow with their size. */
@NullMarked
package dev.rowan.transfer.workbook;

import org.jspecify.annotations.NullMarked;
