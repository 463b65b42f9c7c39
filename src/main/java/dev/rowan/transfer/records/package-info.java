/** What every format is read into: records of fields, and notes for the sender. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.transfer.records;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
