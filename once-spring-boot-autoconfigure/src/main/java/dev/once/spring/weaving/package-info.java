/** Internal: the way in through the AspectJ weaver. */
@NullMarked
package dev.once.spring.weaving;

import org.jspecify.annotations.NullMarked;
