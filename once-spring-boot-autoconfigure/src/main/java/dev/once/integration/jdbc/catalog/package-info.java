/** Reads a database's catalog, and works out from it which tables and rows a statement reaches. */
@NullMarked
package dev.once.integration.jdbc.catalog;

import org.jspecify.annotations.NullMarked;
