/** Excel workbooks (.xlsx), in and out, in memory that does not grow with their size. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.transfer.workbook;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
