/** An application with the starter and nothing else. */
@NullMarked
package example.bare;

import org.jspecify.annotations.NullMarked;
