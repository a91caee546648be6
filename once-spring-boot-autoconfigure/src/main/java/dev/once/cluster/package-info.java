/** Internal: flushes, switches and results shared through Redis. */
@NullMarked
package dev.once.cluster;

import org.jspecify.annotations.NullMarked;
