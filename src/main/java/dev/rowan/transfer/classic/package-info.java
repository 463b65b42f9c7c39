/** The two classic teaching files, in and out. */
@NullMarked
package dev.rowan.transfer.classic;

import org.jspecify.annotations.NullMarked;
