/** The two classic teaching files, in and out. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.transfer.classic;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
