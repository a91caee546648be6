/** Internal: a name that the HTTP sessions of release bf9c1a9 hold. */
@NullMarked
package dev.once.scope;

import org.jspecify.annotations.NullMarked;
