/** Decides whether a result may be shared, and whether its callers get copies of it. */
@NullMarked
package dev.once.core.result;

import org.jspecify.annotations.NullMarked;
