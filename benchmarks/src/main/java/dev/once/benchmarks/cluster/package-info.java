/** Three nodes that read and write through one Redis. Start it with {@code benchmarks/cluster}. */
@NullMarked
package dev.once.benchmarks.cluster;

import org.jspecify.annotations.NullMarked;
