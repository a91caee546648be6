/** Internal: Micrometer's context propagation. */
@NullMarked
package dev.once.propagation;

import org.jspecify.annotations.NullMarked;
