/** The redo log: batches of opaque records, appended with one sync each and replayed after a crash. */
@NullMarked
package dev.rowan.log;

import org.jspecify.annotations.NullMarked;
