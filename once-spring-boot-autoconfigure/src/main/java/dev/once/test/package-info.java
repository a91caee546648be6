/** Test support. Tests may name {@link dev.once.test.OnceExtension}; the rest is internal. */
@NullMarked
package dev.once.test;

import org.jspecify.annotations.NullMarked;
