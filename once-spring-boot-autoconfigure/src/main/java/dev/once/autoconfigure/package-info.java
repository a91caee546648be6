/** Internal: wiring. Test slices may name the auto-configurations. */
@NullMarked
package dev.once.autoconfigure;

import org.jspecify.annotations.NullMarked;
