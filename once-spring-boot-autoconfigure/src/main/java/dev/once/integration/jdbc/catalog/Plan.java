package dev.once.integration.jdbc.catalog;

import dev.once.integration.jdbc.sql.Sql;
import dev.once.integration.jdbc.sql.Trait;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a statement reaches in one catalog.
 *
 * @param reads the tables that its result depends on. It depends on each one whole, unless {@code keyedRead} names it.
 * @param inserts the tables that it adds rows to
 * @param rewrites the tables in which it may change any row
 * @param unknown names that stand where a table or procedure belongs, and that the catalog lacks
 */
public record Plan(
        List<String> reads,
        @Nullable KeyedRead keyedRead,
        List<String> inserts,
        List<KeyedWrite> keyedWrites,
        List<String> rewrites,
        Set<Trait> traits,
        Set<String> temporaryTables,
        Set<String> unknown) {

    /**
     * A read that depends on single rows if it finds them all.
     *
     * @param kind that of the column that the parameters are compared with
     * @param found how to read the primary key of each row; {@code null} if the parameters are the primary keys, and
     *     counting the rows shows whether all were found
     */
    public record KeyedRead(
            String table,
            KeyKind kind,
            List<Integer> parameters,
            @Nullable KeyColumn found) {}

    /** A primary key in a result, at a position from 1, or else at 0 and found by its name. */
    public record KeyColumn(String name, int position, KeyKind kind) {}

    /** An update or delete of the rows whose primary keys are these parameters. */
    public record KeyedWrite(String table, KeyKind kind, List<Integer> parameters) {}

    /** The plan of a statement that needs no catalog, or must do without one. */
    public static Plan without(Sql sql, Set<String> temporaryTables) {
        Set<Trait> traits = EnumSet.noneOf(Trait.class);
        traits.addAll(sql.traits());
        if (!sql.tables().isEmpty() || sql.mayCallRoutine()) {
            traits.add(Trait.READS_ANYTHING);
        }
        if (!sql.writes().isEmpty() || (sql.mayCallRoutine() && !sql.has(Trait.FOLLOWS_PREVIOUS))) {
            traits.add(Trait.WRITES_ANYTHING);
        }
        if (!Collections.disjoint(temporaryTables, sql.tables())) {
            traits.add(Trait.READS_TEMPORARY_TABLE);
        }
        return new Plan(List.of(), null, List.of(), List.of(), List.of(), traits, sql.temporaryTables(), Set.of());
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    public boolean readsRows() {
        return !reads.isEmpty() || has(Trait.READS_ANYTHING);
    }

    public boolean writes() {
        return !inserts.isEmpty()
                || !keyedWrites.isEmpty()
                || !rewrites.isEmpty()
                || has(Trait.WRITES_ANYTHING)
                || has(Trait.DDL);
    }
}
