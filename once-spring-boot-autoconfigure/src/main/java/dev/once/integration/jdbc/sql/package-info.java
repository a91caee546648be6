/** Reads what the text of a statement says, with no catalog. Where it cannot tell, it claims more. */
@NullMarked
package dev.once.integration.jdbc.sql;

import org.jspecify.annotations.NullMarked;
