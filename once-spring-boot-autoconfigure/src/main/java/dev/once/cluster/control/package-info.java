/** Internal: what a node knows of the flushes and switches of the cluster, and what it has yet to send. */
@NullMarked
package dev.once.cluster.control;

import org.jspecify.annotations.NullMarked;
