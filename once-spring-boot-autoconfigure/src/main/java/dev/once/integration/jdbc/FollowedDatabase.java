package dev.once.integration.jdbc;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.Flusher;
import dev.once.core.control.TableCatalog;
import dev.once.core.control.TableRegistry;
import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TableWrites;
import dev.once.core.label.TableFamilies;
import dev.once.core.label.Tables;
import dev.once.core.spi.DatabaseTables;
import dev.once.core.support.Log;
import dev.once.core.support.StackFrames;
import dev.once.core.support.Warnings;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.catalog.KeyKind;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.sql.Dialect;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** What the watched connections of one context share: statements, catalogs, and the way to the labels. */
public final class FollowedDatabase implements DatabaseTables, TableCatalog, AutoCloseable {

    /** A routing source may reach a database for each of many tenants. */
    private static final int MAX_DATABASES = 1_000;

    private final Flusher flusher;
    private final TableFamilies families;
    private final RunReads runReads;
    private final UserReads userReads;
    private final @Nullable ClassLoader classLoader;
    private final Runnable stopFollowing;
    private final Statements statements = new Statements();
    private final Warnings warnings = new Warnings("Once");
    private final Set<DataSource> sources = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    /** By the URL of the database, which tells the targets of a routing source apart. */
    private final Cache<String, CatalogCache> catalogs = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(MAX_DATABASES)
            .build();

    public FollowedDatabase(DefaultOnceCache cache, ConfigurableListableBeanFactory beans) {
        TableRegistry tables = cache.catalog().tables();
        this.flusher = cache.flusher();
        this.families = tables.families();
        this.runReads = new RunReads(tables);
        this.userReads = new UserReads(beans);
        this.classLoader = beans.getBeanClassLoader();
        this.stopFollowing = tables.follow(this);
    }

    @Override
    public void read(String table, @Nullable Object key) {
        Dependencies run = Dependencies.current();
        if (run == null) {
            return;
        }
        String name = Tables.plainName(table);
        List<Catalog> known = catalogsWith(name);
        if (known.isEmpty()) {
            run.follow(families.anyTable());
        }
        for (Catalog catalog : known) {
            String row = keyOf(catalog, name, key);
            Plan plan = row == null ? catalog.planRead(name) : catalog.planRowRead(name);
            boolean byRow = row != null && plan.keyedRead() != null;
            runReads.add(run, plan, byRow ? name : null, catalog);
            if (row != null && byRow) {
                run.follow(families.of(name).row(row));
            }
        }
    }

    @Override
    public void readStatement(String sql) {
        Dependencies run = Dependencies.current();
        if (run == null) {
            return;
        }
        List<CatalogCache> all = List.copyOf(catalogs.asMap().values());
        if (all.isEmpty()) {
            run.follow(families.anyTable());
        }
        for (CatalogCache cache : all) {
            Catalog catalog = cache.current();
            runReads.add(
                    run, statements.read(sql, cache.dialect()).planIn(catalog, cache.temporaryTables()), null, catalog);
        }
    }

    @Override
    public long readAllThrough(Connection connection) {
        Dependencies run = Dependencies.current();
        WatchedConnection watched = Proxies.handlerBehind(connection, WatchedConnection.class);
        if (watched != null) {
            return watched.session().addReadsTo(run);
        }
        if (run != null) {
            run.follow(families.anyTable());
        }
        return 0;
    }

    @Override
    public void wrote(String table, @Nullable Object key) {
        Parameters parameters = new Parameters();
        parameters.set("setObject", 1, new @Nullable Object[] {1, key});
        flush(table, (catalog, name) -> key == null ? catalog.planWrite(name) : catalog.planRowWrite(name), parameters);
    }

    @Override
    public void inserted(String table) {
        flush(table, Catalog::planInsert, new Parameters());
    }

    private void flush(String table, BiFunction<Catalog, String, Plan> plan, Parameters parameters) {
        String name = Tables.plainName(table);
        TableWrites writes = new TableWrites(families);
        List<Catalog> known = catalogsWith(name);
        known.forEach(catalog -> Execution.addWrites(plan.apply(catalog, name), parameters, writes));
        if (known.isEmpty()) {
            writes.everything();
        }
        flusher.apply(writes);
    }

    private static @Nullable String keyOf(Catalog catalog, String table, @Nullable Object key) {
        KeyKind kind = catalog.primaryKeyOf(table);
        return kind == null ? null : kind.keyOf(key);
    }

    /** The current catalogs that have a table. There are none if one that had it is stale, since it may have changed there. */
    private List<Catalog> catalogsWith(String table) {
        List<Catalog> found = new ArrayList<>(1);
        for (CatalogCache cache : catalogs.asMap().values()) {
            Catalog catalog = cache.current();
            if (catalog == null && cache.names().contains(table)) {
                return List.of();
            }
            if (catalog != null
                    && catalog.names().contains(table)
                    && found.stream().noneMatch(other -> other.fingerprint() == catalog.fingerprint())) {
                found.add(catalog);
            }
        }
        return found;
    }

    @Override
    public boolean addWriteOf(String table, TableWrites writes) {
        // A caller in a transaction may hold the pool's last connection.
        if (catalogsWith(table).isEmpty() && flusher.currentTransaction() == null) {
            Stream.of(sources.toArray(new DataSource[0])).forEach(source -> lookFor(table, source));
        }
        List<Catalog> known = catalogsWith(table);
        known.forEach(catalog -> Execution.addWrites(catalog.planWrite(table), new Parameters(), writes));
        if (!known.isEmpty()) {
            return true;
        }
        Collection<CatalogCache> all = catalogs.asMap().values();
        boolean unsure = names().contains(table) || all.stream().allMatch(cache -> cache.current() == null);
        if (unsure) {
            writes.everything();
        }
        return unsure;
    }

    private void lookFor(String table, DataSource source) {
        try (Connection connection = source.getConnection()) {
            WatchedConnection watched = Proxies.handlerOf(connection, WatchedConnection.class);
            if (watched != null) {
                // A statement shows which session does the watching.
                connection.createStatement().close();
                watched.session().lookFor(table);
            }
        } catch (SQLException | RuntimeException e) {
            Log.debug(() -> "Once could not look for a table in a data source, after "
                    + e.getClass().getName());
        }
    }

    @Override
    public Set<String> names() {
        return catalogs.asMap().values().stream()
                .flatMap(cache -> cache.names().stream())
                .collect(Collectors.toSet());
    }

    @Override
    public void close() {
        stopFollowing.run();
    }

    void watches(DataSource source) {
        sources.add(source);
    }

    CatalogCache catalogsOf(DatabaseMetaData database) throws SQLException {
        String url = String.valueOf(database.getURL());
        CatalogCache known = catalogs.getIfPresent(url);
        if (known != null) {
            return known;
        }
        Dialect dialect = Dialect.of(String.valueOf(database.getDatabaseProductName()));
        return catalogs.get(url, any -> new CatalogCache(dialect, families, warnings));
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

    @Nullable
    ClassLoader classLoader() {
        return classLoader;
    }
}
