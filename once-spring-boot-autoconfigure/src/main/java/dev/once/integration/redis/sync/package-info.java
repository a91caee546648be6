/** Internal: what a node knows of the flushes and switches of the cluster, and what it has yet to send. */
@NullMarked
package dev.once.integration.redis.sync;

import org.jspecify.annotations.NullMarked;
