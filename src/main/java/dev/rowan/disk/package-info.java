/** The data directory's files, behind an interface small enough to simulate. Nothing else touches them. */
@API(status = API.Status.STABLE)
@NullMarked
package dev.rowan.disk;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
