/** Internal: the caller's request and locale, and the results and arguments of web handlers that cannot be cached. */
@NullMarked
package dev.once.integration.web;

import org.jspecify.annotations.NullMarked;
