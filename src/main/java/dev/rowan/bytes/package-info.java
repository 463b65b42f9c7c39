/** Reading and writing numbers and strings in byte arrays. Every stored integer is big-endian or a varint. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.bytes;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
