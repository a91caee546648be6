/** Internal: meters, traces, health and reports of slow runs. */
@NullMarked
package dev.once.integration.monitoring;

import org.jspecify.annotations.NullMarked;
