/** Internal: traces slow runs to the code that asked for them. */
@NullMarked
package dev.once.slow;

import org.jspecify.annotations.NullMarked;
