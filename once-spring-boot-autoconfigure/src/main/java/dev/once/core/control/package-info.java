/** Internal: {@code OnceCache} and the registry of methods. */
@NullMarked
package dev.once.core.control;

import org.jspecify.annotations.NullMarked;
