/** Internal: what integrations implement. */
@NullMarked
package dev.once.core.spi;

import org.jspecify.annotations.NullMarked;
