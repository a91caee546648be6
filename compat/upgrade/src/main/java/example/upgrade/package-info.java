/** An application that uses only what the last release has, so that it runs on either jar. */
@NullMarked
package example.upgrade;

import org.jspecify.annotations.NullMarked;
