/** Internal: what a call of a {@code @Once} or {@code @OnceFlush} method passes on its way to the core. */
@NullMarked
package dev.once.spring.interceptor;

import org.jspecify.annotations.NullMarked;
