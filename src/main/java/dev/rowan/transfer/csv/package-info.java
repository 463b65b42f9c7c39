/** Delimited text, in and out. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.transfer.csv;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
