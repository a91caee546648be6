/** Checks and carries out {@code @OnceFlush}. */
@NullMarked
package dev.once.spring.flush;

import org.jspecify.annotations.NullMarked;
