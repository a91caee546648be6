/** Internal: names that the HTTP sessions and woven classes of release bf9c1a9 hold. */
@NullMarked
package dev.once.security;

import org.jspecify.annotations.NullMarked;
