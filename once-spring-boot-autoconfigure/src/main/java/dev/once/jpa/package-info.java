/** What Once knows of JPA: which persistence contexts may be read for everyone, and which results need their own. */
@NullMarked
package dev.once.jpa;

import org.jspecify.annotations.NullMarked;
