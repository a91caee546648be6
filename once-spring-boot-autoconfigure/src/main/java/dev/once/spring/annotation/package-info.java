/** Internal: finds and checks annotated methods. */
@NullMarked
package dev.once.spring.annotation;

import org.jspecify.annotations.NullMarked;
