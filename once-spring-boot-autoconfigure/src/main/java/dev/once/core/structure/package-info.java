/** Internal: reads results field by field, and loads nothing while it does. */
@NullMarked
package dev.once.core.structure;

import org.jspecify.annotations.NullMarked;
