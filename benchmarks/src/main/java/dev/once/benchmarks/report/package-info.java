/** Runs the measurements and prints them beside their targets. */
@NullMarked
package dev.once.benchmarks.report;

import org.jspecify.annotations.NullMarked;
