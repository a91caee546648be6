/** Internal: one run per key, which other callers join. */
@NullMarked
package dev.once.core.run;

import org.jspecify.annotations.NullMarked;
