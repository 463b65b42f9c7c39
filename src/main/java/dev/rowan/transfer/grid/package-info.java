/** What delimited text and a workbook's sheet share: finding the header, and telling rows from what stands around them. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.transfer.grid;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
