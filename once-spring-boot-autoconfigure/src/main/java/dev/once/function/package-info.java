/** {@link dev.once.function.Memo}, which is API. The rest is internal. */
@NullMarked
package dev.once.function;

import org.jspecify.annotations.NullMarked;
