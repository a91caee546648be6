/** Internal: the sync state in Boot's health endpoint. */
@NullMarked
package dev.once.health;

import org.jspecify.annotations.NullMarked;
