/** Internal: Spring Security. */
@NullMarked
package dev.once.integration.security;

import org.jspecify.annotations.NullMarked;
