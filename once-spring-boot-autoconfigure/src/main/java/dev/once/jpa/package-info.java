/** What Once knows of JPA: whether a persistence context that outlives transactions may be read for everyone. */
@NullMarked
package dev.once.jpa;

import org.jspecify.annotations.NullMarked;
