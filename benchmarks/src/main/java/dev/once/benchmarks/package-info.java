/** The measurements: Once and its peers at the same work. */
@NullMarked
package dev.once.benchmarks;

import org.jspecify.annotations.NullMarked;
