/** Internal: what results carry and flushes name. */
@NullMarked
package dev.once.core.label;

import org.jspecify.annotations.NullMarked;
