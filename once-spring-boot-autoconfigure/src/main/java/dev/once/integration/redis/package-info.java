/** Internal: flushes, switches and results shared through Redis. */
@NullMarked
package dev.once.integration.redis;

import org.jspecify.annotations.NullMarked;
