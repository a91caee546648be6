package dev.once.core.control;

import dev.once.core.flush.TableWrites;
import java.util.Set;

/** Knows the tables of the databases that a context follows. */
public interface TableCatalog {

    /** Adds all that any write of a table may change. It returns {@code false} if it is certain that there is no such table. */
    boolean addWriteOf(String table, TableWrites writes);

    /** The tables and views that it knows by now. */
    Set<String> names();
}
