/** Internal: what Once knows about Resilience4j. */
@NullMarked
package dev.once.resilience;

import org.jspecify.annotations.NullMarked;
