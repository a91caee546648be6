/** Measures a service on PostgreSQL. Start it with {@code benchmarks/database}. */
@NullMarked
package dev.once.benchmarks.database;

import org.jspecify.annotations.NullMarked;
