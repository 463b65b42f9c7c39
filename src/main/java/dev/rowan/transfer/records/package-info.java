/** What every format is read into: records of fields, and notes for the sender. */
@NullMarked
package dev.rowan.transfer.records;

import org.jspecify.annotations.NullMarked;
