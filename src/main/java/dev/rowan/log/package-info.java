/** The redo log: batches of opaque records, appended with one sync each and replayed after a crash. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.log;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
