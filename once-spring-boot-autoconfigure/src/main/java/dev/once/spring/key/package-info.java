/** Internal: from an intercepted call to its key. */
@NullMarked
package dev.once.spring.key;

import org.jspecify.annotations.NullMarked;
