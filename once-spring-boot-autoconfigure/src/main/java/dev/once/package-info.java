/** The public API of Once, apart from {@link dev.once.function.Memo}. */
@NullMarked
package dev.once;

import org.jspecify.annotations.NullMarked;
