/** An application that keeps proxied beans in HTTP sessions, and runs on each jar. */
@NullMarked
package example.sessions;

import org.jspecify.annotations.NullMarked;
