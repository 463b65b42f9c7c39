/** The commands and their options, and starting and stopping. Exit status: 0 done, 1 failed, 2 wrong usage. */
@API(status = API.Status.INTERNAL)
@NullMarked
package dev.rowan.cli;

import org.apiguardian.api.API;
import org.jspecify.annotations.NullMarked;
