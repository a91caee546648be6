/** Internal: a name that an application's weaving settings may hold. */
@NullMarked
package dev.once.security;

import org.jspecify.annotations.NullMarked;
