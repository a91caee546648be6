/** Internal: a name that the HTTP sessions of release d7a2a80 hold. */
@NullMarked
package dev.once.aop;

import org.jspecify.annotations.NullMarked;
