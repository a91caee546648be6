/** Internal: keys, stores, one run per key, expiry and the registry. Knows no Spring. */
@NullMarked
package dev.once.core;

import org.jspecify.annotations.NullMarked;
