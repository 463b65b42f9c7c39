/** What a file's content settles: its encoding, how it spells numbers and dates, and a new table's columns. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.transfer.infer;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
