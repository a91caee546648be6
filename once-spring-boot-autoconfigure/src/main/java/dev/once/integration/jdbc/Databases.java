package dev.once.integration.jdbc;

import dev.once.core.control.Flusher;
import dev.once.core.control.TableRegistry;
import dev.once.core.label.TableFamilies;
import dev.once.core.support.StackFrames;
import dev.once.core.support.Warnings;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.sql.Dialect;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What the watched connections of one context share: statements, catalogs, and the way to the labels. */
final class Databases {

    /** A routing source may reach a database for each of many tenants. */
    private static final int MAX_DATABASES = 1_000;

    private final Flusher flusher;
    private final TableFamilies families;
    private final RunReads runReads;
    private final UserReads userReads;
    private final Statements statements = new Statements();
    private final Warnings warnings = new Warnings("Once");

    /** Two sources may sign in as users who see different catalogs, and the URL tells the targets of a routing source apart. */
    private record Address(Object source, String url) {}

    private final Map<Address, CatalogCache> catalogs = new ConcurrentHashMap<>();

    Databases(Flusher flusher, TableRegistry tables, UserReads userReads) {
        this.flusher = flusher;
        this.families = tables.families();
        this.runReads = new RunReads(tables);
        this.userReads = userReads;
    }

    CatalogCache catalogsOf(Object source, DatabaseMetaData database) throws SQLException {
        Address address = new Address(source, String.valueOf(database.getURL()));
        CatalogCache known = catalogs.get(address);
        if (known != null) {
            return known;
        }
        Dialect dialect = Dialect.of(String.valueOf(database.getDatabaseProductName()));
        if (catalogs.size() >= MAX_DATABASES) {
            catalogs.keySet().stream().findAny().ifPresent(catalogs::remove);
        }
        return catalogs.computeIfAbsent(address, any -> new CatalogCache(dialect, families, warnings));
    }

    void warnOfUnwrap() {
        String place = StackFrames.DEFAULT
                .originOf(new Exception())
                .map(String::valueOf)
                .orElse("a library");
        warnings.once(
                "unwrap " + place,
                "cannot see what is done with the driver's own connection or statement, which " + place
                        + " unwraps. So it "
                        + "flushes all results that read the database, then and when the connection commits or closes. "
                        + "Use plain JDBC there, or a data source that is no bean and OnceCache.flushTable");
    }

    /** Those of the databases that have had a statement. */
    List<CatalogCache> catalogs() {
        return List.copyOf(catalogs.values());
    }

    /** The different catalogs that have a table. There are none if one that had it is stale, since it may have changed there. */
    List<Catalog> catalogsWith(String table) {
        Map<Long, Catalog> found = new HashMap<>(2);
        for (CatalogCache cache : catalogs.values()) {
            Catalog catalog = cache.current();
            if (catalog == null && cache.names().contains(table)) {
                return List.of();
            }
            if (catalog != null && catalog.names().contains(table)) {
                found.put(catalog.fingerprint(), catalog);
            }
        }
        return List.copyOf(found.values());
    }

    Flusher flusher() {
        return flusher;
    }

    TableFamilies families() {
        return families;
    }

    Statements statements() {
        return statements;
    }

    RunReads runReads() {
        return runReads;
    }

    UserReads userReads() {
        return userReads;
    }
}
