/** Internal: deep copies of results. */
@NullMarked
package dev.once.integration.copy;

import org.jspecify.annotations.NullMarked;
