/** Internal: the {@code once.*} properties as typed records, and how they are read. */
@NullMarked
package dev.once.spring.config;

import org.jspecify.annotations.NullMarked;
