package dev.once.integration.jdbc;

import dev.once.core.control.DefaultOnceCache;
import dev.once.core.control.TableCatalog;
import dev.once.core.control.TableRegistry;
import dev.once.core.dependency.Dependencies;
import dev.once.core.flush.TableWrites;
import dev.once.core.label.Tables;
import dev.once.core.spi.DatabaseTables;
import dev.once.core.support.Log;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.catalog.TablePlans;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;

/** Follows a context's databases: it watches data sources, and places the reads and writes that name a table and send no SQL. */
public final class FollowedDatabase implements DatabaseTables, TableCatalog, AutoCloseable {

    private final Databases databases;
    private final @Nullable ClassLoader classLoader;
    private final Runnable stopFollowing;
    private final Set<DataSource> sources = Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

    public FollowedDatabase(DefaultOnceCache cache, ConfigurableListableBeanFactory beans) {
        TableRegistry tables = cache.catalog().tables();
        this.databases = new Databases(cache.flusher(), tables, new UserReads(beans));
        this.classLoader = beans.getBeanClassLoader();
        this.stopFollowing = tables.follow(this);
    }

    DataSource watch(DataSource source) {
        DataSource watched = WatchedDataSource.watch(source, databases, classLoader);
        sources.add(watched);
        return watched;
    }

    @Override
    public void read(String table, @Nullable String keyColumn, @Nullable Object key) {
        Dependencies run = Dependencies.current();
        if (run == null) {
            return;
        }
        String name = Tables.plainName(table);
        List<Catalog> known = databases.catalogsWith(name);
        if (known.isEmpty()) {
            run.follow(databases.families().anyTable());
        }
        for (Catalog catalog : known) {
            Plan plan = TablePlans.read(catalog, name, keyColumn == null ? null : Tables.plainName(keyColumn));
            String row =
                    plan.keyedRead() == null ? null : plan.keyedRead().kind().keyOf(key);
            databases.runReads().check(run, plan, catalog);
            databases.runReads().follow(run, plan, row == null ? null : name);
            if (row != null) {
                run.follow(databases.families().of(name).row(row));
            }
        }
    }

    @Override
    public long readAllThrough(Connection connection) {
        Dependencies run = Dependencies.current();
        WatchedConnection watched = Proxies.handlerBehind(connection, WatchedConnection.class);
        if (watched != null) {
            return watched.session().innermost().addReadsTo(run);
        }
        if (run != null) {
            run.follow(databases.families().anyTable());
        }
        return 0;
    }

    @Override
    public boolean addWriteOf(String table, TableWrites writes) {
        // A caller in a transaction may hold the pool's last connection.
        if (databases.catalogsWith(table).isEmpty() && databases.flusher().currentTransaction() == null) {
            Stream.of(sources.toArray(new DataSource[0])).forEach(source -> lookFor(table, source));
        }
        List<Catalog> known = databases.catalogsWith(table);
        known.forEach(catalog -> Execution.addWrites(TablePlans.write(catalog, table), new Parameters(), writes));
        if (!known.isEmpty()) {
            return true;
        }
        boolean unsure =
                names().contains(table) || databases.catalogs().stream().allMatch(cache -> cache.current() == null);
        if (unsure) {
            writes.everything();
        }
        return unsure;
    }

    private static void lookFor(String table, DataSource source) {
        try (Connection connection = source.getConnection()) {
            WatchedConnection watched = Proxies.handlerOf(connection, WatchedConnection.class);
            if (watched != null) {
                // Making a statement shows which session does the watching.
                connection.createStatement().close();
                watched.session().innermost().planner().lookFor(table);
            }
        } catch (SQLException | RuntimeException e) {
            Log.debug(() -> "Once could not look for a table in a data source, after "
                    + e.getClass().getName());
        }
    }

    @Override
    public Set<String> names() {
        return databases.catalogs().stream()
                .flatMap(cache -> cache.names().stream())
                .collect(Collectors.toSet());
    }

    @Override
    public void close() {
        stopFollowing.run();
    }
}
