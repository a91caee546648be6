/** Watches the application's data sources, so that a result follows the tables and rows that it read. */
@NullMarked
package dev.once.integration.jdbc;

import org.jspecify.annotations.NullMarked;
