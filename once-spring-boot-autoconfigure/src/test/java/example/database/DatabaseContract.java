package example.database;

/** What holds on every database. A test class implements this, and registers a {@link Shop} as a static extension. */
public interface DatabaseContract extends TablesContract, RowsContract, TransactionsContract, JdbcContract {}
