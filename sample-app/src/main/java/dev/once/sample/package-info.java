/** A small quoting service that uses Once. */
@NullMarked
package dev.once.sample;

import org.jspecify.annotations.NullMarked;
