package dev.once.core.label;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The labels of all tables, for a context and its parents and children. A family is made when it is first read or written.
 *
 * <p>Two more groups stand beside them. A result that may have read any table carries {@link #anyTable()}, which every write
 * flushes. Its name is the prefix of all the others, so a node that judges a shared value needs no flush of its own for it.
 * A flush of {@link #everything()} reaches all of them.
 */
public final class TableFamilies {

    private final LabelGroup everything = new LabelGroup(Tables.PREFIX, true);
    private final Label anyTable = Label.anyOf(new LabelGroup(Tables.PREFIX, true, everything));
    private final Map<String, TableLabels> tables = new ConcurrentHashMap<>();
    private final AtomicLong schemaChanges = new AtomicLong();

    /** Those of a table, by its name in lower case. */
    public TableLabels of(String table) {
        TableLabels known = tables.get(table);
        return known != null
                ? known
                : tables.computeIfAbsent(
                        table, name -> new TableLabels(new LabelGroup(Tables.family(name), true, everything)));
    }

    /** The group of a family's name, or {@code null} if it is no table's. */
    public @Nullable LabelGroup named(String family) {
        String table = Tables.ofFamily(family);
        if (table == null) {
            return null;
        }
        return family.equals(Tables.PREFIX) ? anyTable.group() : of(table).group();
    }

    public Label anyTable() {
        return anyTable;
    }

    /** No result carries a label of this group. It only logs the flushes of all tables. */
    public LabelGroup everything() {
        return everything;
    }

    /** Every stored result that has read a table. */
    public Set<Labelled> allResults() {
        List<LabelMatcher> all = List.of(LabelMatcher.ALL);
        Set<Labelled> found = new HashSet<>(anyTable.group().reachedBy(all));
        tables.values().forEach(table -> found.addAll(table.group().reachedBy(all)));
        return found;
    }

    /** Moves whenever the tables themselves may have changed, by DDL on this node or another. */
    public long schemaVersion() {
        return schemaChanges.get();
    }

    public void schemaChanged() {
        schemaChanges.incrementAndGet();
    }
}
