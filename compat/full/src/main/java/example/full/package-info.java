/** An application that uses Once with each library that it integrates with. */
@NullMarked
package example.full;

import org.jspecify.annotations.NullMarked;
