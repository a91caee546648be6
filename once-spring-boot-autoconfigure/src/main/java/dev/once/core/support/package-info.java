/** Internal: logging, warnings, threads and stack frames. */
@NullMarked
package dev.once.core.support;

import org.jspecify.annotations.NullMarked;
