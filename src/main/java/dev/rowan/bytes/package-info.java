/** Reading and writing numbers and strings in byte arrays. Every stored integer is big-endian or a varint. */
@NullMarked
package dev.rowan.bytes;

import org.jspecify.annotations.NullMarked;
