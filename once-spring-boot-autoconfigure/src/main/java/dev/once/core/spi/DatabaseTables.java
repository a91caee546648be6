package dev.once.core.spi;

import dev.once.core.label.FlushClock;
import java.sql.Connection;
import org.jspecify.annotations.Nullable;

/**
 * Lets an integration tell of reads and writes that send no SQL, such as those that a persistence context answers. There is
 * a bean of this type while the database is followed.
 *
 * <p>A table's name may have any case, schema and quotes, and may be a view's. A key is the value of a primary key of one
 * column. Where Once cannot tell that it is one, the whole table counts.
 */
public interface DatabaseTables {

    /** Makes the current run, if there is one, depend on a row that exists, or with no key on the whole table. */
    void read(String table, @Nullable Object key);

    /** Makes the current run, if there is one, depend on each whole table that a statement reads. */
    void readStatement(String sql);

    /**
     * Makes the current run, if there is one, depend on each whole table that was read through a connection since it was
     * taken, in or outside runs. It reaches no database.
     *
     * @return the time on the flush clock of the first of those reads, or {@link FlushClock#NEVER} if there was none
     */
    long readAllThrough(Connection connection);

    /** Acts as if the caller's transaction had just updated or deleted a row, or with no key any row. */
    void wrote(String table, @Nullable Object key);

    /** Acts as if the caller's transaction had just inserted a row. */
    void inserted(String table);
}
