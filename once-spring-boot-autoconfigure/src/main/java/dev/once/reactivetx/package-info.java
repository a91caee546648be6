/** Spring's reactive transactions, which live in a subscriber's context. */
@NullMarked
package dev.once.reactivetx;

import org.jspecify.annotations.NullMarked;
