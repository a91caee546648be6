/** The results and arguments of web handlers that cannot be memoized. */
@NullMarked
package dev.once.web;

import org.jspecify.annotations.NullMarked;
