/** Internal: Spring's transactions, on a thread or in a subscriber's context. */
@NullMarked
package dev.once.integration.transaction;

import org.jspecify.annotations.NullMarked;
