/** Internal: the meters. */
@NullMarked
package dev.once.metrics;

import org.jspecify.annotations.NullMarked;
