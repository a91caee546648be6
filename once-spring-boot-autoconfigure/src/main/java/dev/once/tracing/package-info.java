/** Runs and waits as Micrometer observations. */
@NullMarked
package dev.once.tracing;

import org.jspecify.annotations.NullMarked;
