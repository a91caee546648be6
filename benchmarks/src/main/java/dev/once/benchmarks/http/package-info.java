/** Puts the sample under load over HTTP. */
@NullMarked
package dev.once.benchmarks.http;

import org.jspecify.annotations.NullMarked;
