/** Internal: persistence contexts, and results that hold entities. */
@NullMarked
package dev.once.integration.jpa;

import org.jspecify.annotations.NullMarked;
