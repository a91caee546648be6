/** Internal: keys and results as text for Redis. */
@NullMarked
package dev.once.cluster.codec;

import org.jspecify.annotations.NullMarked;
