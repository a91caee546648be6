/** An application that uses only what every release has, so that it runs on each jar. */
@NullMarked
package example.upgrade;

import org.jspecify.annotations.NullMarked;
