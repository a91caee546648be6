/** Internal: from an intercepted call to its key and tags. */
@NullMarked
package dev.once.spring.key;

import org.jspecify.annotations.NullMarked;
