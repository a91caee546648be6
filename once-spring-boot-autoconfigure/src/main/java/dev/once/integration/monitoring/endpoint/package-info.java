/** Internal: the actuator endpoint. */
@NullMarked
package dev.once.integration.monitoring.endpoint;

import org.jspecify.annotations.NullMarked;
