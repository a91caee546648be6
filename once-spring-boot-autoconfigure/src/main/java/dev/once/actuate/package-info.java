/** Internal: the actuator endpoint. */
@NullMarked
package dev.once.actuate;

import org.jspecify.annotations.NullMarked;
