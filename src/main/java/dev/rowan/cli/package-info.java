/** The commands and their options, and starting and stopping. Exit status: 0 done, 1 failed, 2 wrong usage. */
@NullMarked
package dev.rowan.cli;

import org.jspecify.annotations.NullMarked;
