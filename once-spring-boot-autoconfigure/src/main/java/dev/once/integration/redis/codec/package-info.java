/** Internal: keys and results as text for Redis. */
@NullMarked
package dev.once.integration.redis.codec;

import org.jspecify.annotations.NullMarked;
