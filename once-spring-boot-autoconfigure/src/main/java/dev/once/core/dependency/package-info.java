/** Internal: what a run uses while its body runs, and the values that its key varies by. */
@NullMarked
package dev.once.core.dependency;

import org.jspecify.annotations.NullMarked;
