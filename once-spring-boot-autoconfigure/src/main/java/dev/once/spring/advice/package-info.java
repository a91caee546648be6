/** Internal: checks annotated methods, and builds the advice that proxies and woven classes share. */
@NullMarked
package dev.once.spring.advice;

import org.jspecify.annotations.NullMarked;
