/** Internal: {@code OnceCache}, the registry of methods, and what a flush reaches. */
@NullMarked
package dev.once.core.control;

import org.jspecify.annotations.NullMarked;
