/** Internal: applies flushes, also in transactions. */
@NullMarked
package dev.once.core.flush;

import org.jspecify.annotations.NullMarked;
