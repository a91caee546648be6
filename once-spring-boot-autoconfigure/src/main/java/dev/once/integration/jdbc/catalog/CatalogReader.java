package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.Dialect;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;

/** Reads a catalog in the way of its database. */
public final class CatalogReader {

    private CatalogReader() {}

    /**
     * Reads the catalog through a connection of the application's, and leaves that as it was, even after a failure.
     *
     * @param inTransaction whether the connection has a transaction, or begins one with its next statement
     * @param temporaryTables names that some connection has given a temporary table, which others may not see
     */
    public static Catalog read(
            Connection connection, Dialect dialect, boolean inTransaction, Set<String> temporaryTables)
            throws SQLException {
        CatalogBuilder builder = new CatalogBuilder(dialect);
        switch (dialect) {
            case POSTGRESQL -> PostgresCatalog.read(connection, inTransaction, builder);
            case MYSQL -> MySqlCatalog.read(connection, builder);
            case H2 -> H2Catalog.read(connection, builder);
            case OTHER -> MetadataCatalog.read(connection, builder);
        }
        temporaryTables.forEach(name -> builder.add(Fact.RELATION, "", name, "temporary", null));
        return builder.build();
    }
}
