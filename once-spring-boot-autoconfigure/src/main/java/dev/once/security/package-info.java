/** Internal: Spring Security. */
@NullMarked
package dev.once.security;

import org.jspecify.annotations.NullMarked;
