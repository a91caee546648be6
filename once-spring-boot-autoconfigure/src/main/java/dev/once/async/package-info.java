/** Internal: futures, publishers and suspending functions. */
@NullMarked
package dev.once.async;

import org.jspecify.annotations.NullMarked;
