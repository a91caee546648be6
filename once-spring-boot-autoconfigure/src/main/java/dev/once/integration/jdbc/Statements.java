package dev.once.integration.jdbc;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.catalog.Planner;
import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.SqlReader;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The statements that were read lately, so that each distinct text is read once. */
final class Statements {

    /** Counted in characters. What is kept of a statement takes a few times the room of its text. */
    private static final long CAPACITY = 4_000_000;

    private static final int WEIGHT_OF_ENTRY = 400;
    private static final int SAMPLE = 64;

    private final Map<Dialect, Cache<String, Entry>> caches = new EnumMap<>(Dialect.class);

    /** A statement, with its plan in the catalog that it last met. */
    static final class Entry {

        private record Planned(long catalog, Plan plan) {}

        private final Sql sql;
        private volatile @Nullable Planned last;

        private Entry(Sql sql) {
            this.sql = sql;
        }

        Sql sql() {
            return sql;
        }

        Plan planIn(@Nullable Catalog catalog, Set<String> temporaryTables) {
            if (catalog == null) {
                return Plan.without(sql, temporaryTables);
            }
            Planned known = last;
            if (known == null || known.catalog() != catalog.fingerprint()) {
                known = new Planned(catalog.fingerprint(), Planner.ofStatement(catalog, sql));
                last = known;
            }
            return known.plan();
        }
    }

    Statements() {
        for (Dialect dialect : Dialect.values()) {
            caches.put(
                    dialect,
                    Caffeine.newBuilder()
                            .executor(Runnable::run)
                            .maximumWeight(CAPACITY)
                            .<String, Entry>weigher((text, entry) -> WEIGHT_OF_ENTRY + text.length())
                            .build());
        }
    }

    Entry read(String text, Dialect dialect) {
        if (text.length() > SqlReader.MAX_LENGTH) {
            return new Entry(SqlReader.statement(text, dialect));
        }
        Cache<String, Entry> cache = Objects.requireNonNull(caches.get(dialect));
        // Telling the cache of every use would cost more than the look-up. A sample shows it what is in demand.
        Entry known = ThreadLocalRandom.current().nextInt(SAMPLE) == 0
                ? null
                : cache.policy().getIfPresentQuietly(text);
        return known != null ? known : cache.get(text, any -> new Entry(SqlReader.statement(text, dialect)));
    }
}
