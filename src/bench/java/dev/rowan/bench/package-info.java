/** Rowan and its peers side by side. docs/performance.md has the method and the results. */
@NullMarked
package dev.rowan.bench;

import org.jspecify.annotations.NullMarked;
