package dev.once.integration.jdbc.sql;

import java.util.List;
import java.util.Set;

/**
 * What the text of a statement, or of a view, routine or trigger, says. All names are in lower case, without schema or quotes.
 *
 * @param names every word. There are none if the statement concerns no table.
 * @param tables those that stand where a table belongs
 * @param calls those that are called
 * @param procedures those that follow {@code CALL}, and so must be the application's
 * @param temporaryTables those that it creates as temporary
 */
public record Sql(
        Set<String> names,
        Set<String> tables,
        Set<String> calls,
        Set<String> procedures,
        Set<String> temporaryTables,
        Set<Trait> traits,
        List<Write> writes,
        List<KeyedSelect> keyedSelects) {

    /** Stands for whatever Once cannot read as a name where a table belongs. No catalog has it. */
    public static final String UNREADABLE_NAME = "";

    /** A text that may read and write anything. */
    public static final Sql ANYTHING = of(Set.of(Trait.READS_ANYTHING, Trait.WRITES_ANYTHING, Trait.SETTLES_WRITES));

    /** A text that may read anything, and cannot write. */
    public static final Sql ANY_READ = of(Set.of(Trait.READS_ANYTHING));

    static Sql of(Set<Trait> traits) {
        return new Sql(Set.of(), Set.of(), Set.of(), Set.of(), Set.of(), traits, List.of(), List.of());
    }

    /** A statement that names one table, and nothing else. */
    public static Sql ofTable(String table, List<Write> writes, List<KeyedSelect> selects) {
        return new Sql(Set.of(table), Set.of(table), Set.of(), Set.of(), Set.of(), Set.of(), writes, selects);
    }

    public boolean has(Trait trait) {
        return traits.contains(trait);
    }

    /** Whether it reads tables, and surely neither locks nor writes. */
    public boolean isPlainRead() {
        return !tables.isEmpty() && writes.isEmpty() && !has(Trait.LOCKS) && !mayCallRoutine();
    }

    /** Whether it calls anything but the most common functions of SQL. */
    public boolean mayCallRoutine() {
        return !calls.stream().allMatch(Words::isCommon);
    }
}
