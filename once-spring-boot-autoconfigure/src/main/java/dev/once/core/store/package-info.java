/** Internal: stored results, their lifetimes and their statistics. */
@NullMarked
package dev.once.core.store;

import org.jspecify.annotations.NullMarked;
