/** Internal: turns arguments into keys. */
@NullMarked
package dev.once.core.key;

import org.jspecify.annotations.NullMarked;
