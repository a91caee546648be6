/** Runs the measurements and prints them as one table. */
@NullMarked
package dev.once.benchmarks.report;

import org.jspecify.annotations.NullMarked;
