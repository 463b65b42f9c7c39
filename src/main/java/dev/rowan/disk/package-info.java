/** The data directory's files, behind an interface small enough to simulate. Nothing else touches them. */
@NullMarked
package dev.rowan.disk;

import org.jspecify.annotations.NullMarked;
