/** Internal: SpEL in annotations. */
@NullMarked
package dev.once.spring.expression;

import org.jspecify.annotations.NullMarked;
