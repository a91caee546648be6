/** Internal: logging, warnings, threads and stack frames. */
@NullMarked
package dev.once.support;

import org.jspecify.annotations.NullMarked;
