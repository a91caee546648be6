/** What a call of a {@code @Once} method passes on its way to the core. */
@NullMarked
package dev.once.spring.interceptor;

import org.jspecify.annotations.NullMarked;
