package dev.once.core.spi;

import dev.once.core.label.FlushClock;
import java.sql.Connection;
import org.jspecify.annotations.Nullable;

/**
 * Lets an integration tell of reads that send no SQL, such as those that a persistence context answers. There is a bean of
 * this type while the database is followed. Neither method reaches the database.
 */
public interface DatabaseTables {

    /**
     * Makes the current run, if there is one, depend on a row that exists. It depends on the whole table instead unless
     * {@code keyColumn} alone is the primary key, and {@code key} is of its kind. Names may have any case, schema and quotes.
     *
     * @param table a table or view
     */
    void read(String table, @Nullable String keyColumn, @Nullable Object key);

    /**
     * Makes the current run, if there is one, depend on each whole table that was read through a connection since it was
     * taken, in or outside runs.
     *
     * @return the time on the flush clock of the first of those reads, or {@link FlushClock#NEVER} if there was none
     */
    long readAllThrough(Connection connection);
}
