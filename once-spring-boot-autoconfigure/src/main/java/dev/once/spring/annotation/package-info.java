/** Internal: finds annotated methods, and reads their settings and return types. */
@NullMarked
package dev.once.spring.annotation;

import org.jspecify.annotations.NullMarked;
