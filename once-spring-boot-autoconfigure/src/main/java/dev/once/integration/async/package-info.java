/** Internal: futures, publishers, suspending functions and Micrometer's context propagation. */
@NullMarked
package dev.once.integration.async;

import org.jspecify.annotations.NullMarked;
