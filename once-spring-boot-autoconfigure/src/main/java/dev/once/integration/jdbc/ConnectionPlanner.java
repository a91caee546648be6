package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.support.Log;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.catalog.CatalogReader;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Trait;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds what the statements of one connection reach. It reads the catalog through that connection where its transaction allows. */
final class ConnectionPlanner {

    private final Connection connection;
    private final Object source;
    private final Databases databases;
    private final ConnectionTransaction transaction;
    private @Nullable CatalogCache catalogs;

    /** A statement before which the catalog was due, and could not be read. */
    private @Nullable String postponed;

    ConnectionPlanner(Connection connection, Object source, Databases databases, ConnectionTransaction transaction) {
        this.connection = connection;
        this.source = source;
        this.databases = databases;
        this.transaction = transaction;
    }

    /** What a statement reaches. It may read the catalog first, and never throws. */
    Plan plan(String text) {
        try {
            CatalogCache cache = catalogs();
            Statements.Entry statement = databases.statements().read(text, cache.dialect());
            Sql sql = statement.sql();
            if (sql.names().isEmpty()) {
                return statement.planIn(null, cache.temporaryTables());
            }
            boolean inRun = Dependencies.current() != null;
            CatalogCache.Reader reader = (dialect, temporary) -> {
                postponed = text;
                return mayReadCatalogBefore(sql, dialect) ? readCatalog(dialect, temporary) : null;
            };
            Catalog catalog = hasOwnCatalog(cache.dialect()) ? null : cache.get(reader, inRun);
            Plan plan = statement.planIn(catalog, cache.temporaryTables());
            if (!plan.unknown().isEmpty() && (inRun || plan.writes())) {
                plan = statement.planIn(cache.lookFor(plan.unknown(), reader), cache.temporaryTables());
            }
            return plan;
        } catch (SQLException | RuntimeException e) {
            // Mostly the connection is broken, and the statement is about to fail by itself.
            Log.debug(() ->
                    "Once could not place a statement, after " + e.getClass().getName());
            return Plan.without(Sql.ANYTHING, Set.of());
        }
    }

    private CatalogCache catalogs() throws SQLException {
        if (catalogs == null) {
            catalogs = databases.catalogsOf(source, connection.getMetaData());
        }
        return catalogs;
    }

    /** Reads the catalog again, unless it has a table. */
    void lookFor(String table) throws SQLException {
        CatalogCache.Reader reader = (dialect, temporary) ->
                !transaction.isOpen() && !transaction.isBegunBySql() ? readCatalog(dialect, temporary) : null;
        Catalog catalog = catalogs().get(reader, true);
        if (catalog != null && !catalog.names().contains(table)) {
            catalogs().lookFor(Set.of(table), reader);
        }
    }

    @Nullable
    Catalog knownCatalog() {
        return catalogs == null ? null : catalogs.current();
    }

    /** Whether its transaction holds DDL that others do not see yet. H2 and MySQL commit theirs at once. */
    private boolean hasOwnCatalog(Dialect dialect) {
        return transaction.hasChangedSchema() && dialect != Dialect.H2 && dialect != Dialect.MYSQL;
    }

    /**
     * A snapshot that exists may show an old catalog. And in MySQL, reading the catalog takes one, which a statement that
     * locks or writes would have left until later.
     */
    private boolean mayReadCatalogBefore(Sql next, Dialect dialect) throws SQLException {
        if (next.has(Trait.FOLLOWS_PREVIOUS)) {
            return false;
        }
        boolean takesSnapshot = dialect == Dialect.POSTGRESQL || next.isPlainRead();
        return (dialect != Dialect.POSTGRESQL && dialect != Dialect.MYSQL)
                || (!transaction.isOpen() && (takesSnapshot || !transaction.coversNextStatement()))
                || transaction.readsLatest();
    }

    private Catalog readCatalog(Dialect dialect, Set<String> temporaryTables) throws SQLException {
        postponed = null;
        transaction.noteAccess();
        return CatalogReader.read(
                connection, dialect, transaction.isBegunBySql() || !connection.getAutoCommit(), temporaryTables);
    }

    /** Reads the catalog now if a statement had to do without, so that the next holder of a connection need not. */
    void beforeClose() {
        if (postponed != null && !transaction.coversNextStatement()) {
            plan(postponed);
        }
        postponed = null;
    }

    /** Hears that a statement is about to be sent. */
    void before(Plan plan) {
        if (catalogs != null && !plan.temporaryTables().isEmpty()) {
            catalogs.addTemporaryTables(plan.temporaryTables());
        }
    }
}
