/** An application that is woven against a release, and then runs on today's jar. */
@NullMarked
package example.woven;

import org.jspecify.annotations.NullMarked;
