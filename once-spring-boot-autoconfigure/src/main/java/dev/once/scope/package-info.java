/** Internal: what surrounds a call, namely its request, transaction and locale. */
@NullMarked
package dev.once.scope;

import org.jspecify.annotations.NullMarked;
