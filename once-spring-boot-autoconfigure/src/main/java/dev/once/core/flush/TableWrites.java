package dev.once.core.flush;

import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.Labelled;
import dev.once.core.label.TableFamilies;
import dev.once.core.label.TableLabels;
import dev.once.core.label.Tables;
import dev.once.core.label.Tag;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The tables and rows that a statement or a transaction has written. Its size is bounded by the number of tables. Not thread-safe. */
public final class TableWrites {

    /** Past so many rows of one table, all its rows count. */
    static final int MAX_ROWS = 1_000;

    /** Tells other nodes to read the catalog again. It is the flush of a family that no result carries. */
    public static final ClusterCommand SCHEMA_CHANGED = ClusterCommand.of(ClusterCommand.Kind.TAG, ",schema,*");

    /** Flushes every result that has read any table. */
    public static final ClusterCommand ALL_TABLES =
            ClusterCommand.of(ClusterCommand.Kind.TAG, new Tag(Tables.PREFIX, true).name());

    private static final List<LabelMatcher> ALL = List.of(LabelMatcher.ALL);

    /** The written rows of one table. With none, it has only gained rows. */
    private static final class Rows {
        Set<String> keys = Set.of();
        boolean all;

        /** Kept until the next key, since each takes a digest. */
        @Nullable
        List<LabelMatcher> labels;

        void add(String key) {
            labels = null;
            if (all || keys.size() >= MAX_ROWS) {
                addAll();
            } else if (keys.isEmpty()) {
                keys = Set.of(key);
            } else {
                keys = keys instanceof HashSet ? keys : new HashSet<>(keys);
                keys.add(key);
            }
        }

        void addAll() {
            all = true;
            keys = Set.of();
        }

        List<LabelMatcher> labelsIn(TableLabels table) {
            if (all) {
                return ALL;
            }
            if (labels == null) {
                List<LabelMatcher> made = new ArrayList<>(keys.size() + 1);
                made.add(table.wholeMatcher());
                for (String key : keys) {
                    made.add(LabelMatcher.of(table.row(key).path()));
                }
                labels = made;
            }
            return labels;
        }
    }

    private final TableFamilies families;
    private final Map<TableLabels, Rows> tables = new HashMap<>(2);
    private boolean everything;
    private boolean schema;

    public TableWrites(TableFamilies families) {
        this.families = families;
    }

    /** The flush that another node has sent, or {@code null} if it is none of a table. */
    public static @Nullable FlushRequest flushOf(ClusterCommand command, TableFamilies families) {
        Tag tag = Tag.parse(command.name());
        String table = command.kind() == ClusterCommand.Kind.TAG && tag.isFamily() ? Tables.ofFamily(tag.text()) : null;
        if (table == null) {
            return null;
        }
        List<LabelMatcher> labels = command.labels().isEmpty() ? ALL : List.copyOf(command.labels());
        List<FlushTarget> targets = tag.text().equals(Tables.PREFIX)
                ? List.of(everythingIn(families))
                : List.of(
                        anyTableIn(families),
                        FlushTarget.ofTags(families.of(table).group(), labels, List.of()));
        return new FlushRequest(() -> targets, List.of(command));
    }

    /** New rows, which outdate only the results that read the table whole. */
    public void newRows(String table) {
        rowsOf(families.of(table));
    }

    public void row(String table, String key) {
        rowsOf(families.of(table)).add(key);
    }

    public void allRows(String table) {
        rowsOf(families.of(table)).addAll();
    }

    /** Any row of any table. */
    public void everything() {
        everything = true;
    }

    /** The tables themselves, and with them any row. */
    public void schema() {
        schema = true;
        everything = true;
    }

    public void addAll(TableWrites other) {
        everything |= other.everything;
        schema |= other.schema;
        other.tables.forEach((table, more) -> {
            Rows rows = rowsOf(table);
            more.keys.forEach(rows::add);
            if (more.all) {
                rows.addAll();
            }
        });
    }

    private Rows rowsOf(TableLabels table) {
        return tables.computeIfAbsent(table, any -> new Rows());
    }

    /** Counts these towards each table's rate of writes. */
    public void count() {
        tables.forEach((table, rows) -> table.written(Math.max(1, rows.keys.size())));
    }

    public boolean changesSchema() {
        return schema;
    }

    TableWrites emptyCopy() {
        return new TableWrites(families);
    }

    /** Shows each group in which it outdates anything. */
    void forEachGroup(Consumer<LabelGroup> action) {
        action.accept(everything ? families.everything() : families.anyTable().group());
        tables.keySet().forEach(table -> action.accept(table.group()));
    }

    /** Flushes the quick way if no stored result depends on any of this, and tells whether it did. A table that none has ever read needs no digests. */
    public boolean flushIfUnreached() {
        for (Map.Entry<TableLabels, Rows> each : tables.entrySet()) {
            LabelGroup group = each.getKey().group();
            if (!(group.wasCarried()
                    ? group.flushIfUnreached(each.getValue().labelsIn(each.getKey()))
                    : group.flushIfNeverCarried())) {
                return false;
            }
        }
        return !everything && families.anyTable().group().flushIfNeverCarried();
    }

    /** The flush of all this, with what other nodes are to hear if they are {@code told}. */
    public FlushRequest toFlush(boolean told) {
        List<FlushTarget> targets = new ArrayList<>(tables.size() + 1);
        List<ClusterCommand> commands = new ArrayList<>(0);
        if (everything) {
            targets.add(everythingIn(families));
            if (schema) {
                commands.add(SCHEMA_CHANGED);
            }
            commands.add(ALL_TABLES);
        } else {
            targets.add(anyTableIn(families));
            tables.forEach((table, rows) -> {
                List<LabelMatcher> labels = rows.labelsIn(table);
                targets.add(FlushTarget.ofTags(table.group(), labels, List.of()));
                if (told) {
                    commands.add(commandFor(table.group()).only(rows.all ? Set.of() : Set.copyOf(labels)));
                }
            });
        }
        return new FlushRequest(() -> targets, told ? commands : List.of());
    }

    private static FlushTarget anyTableIn(TableFamilies families) {
        return FlushTarget.ofTags(families.anyTable().group(), ALL, List.of());
    }

    private static FlushTarget everythingIn(TableFamilies families) {
        return new FlushTarget(
                families.everything(),
                ALL,
                List.of(),
                () -> families.allResults().stream().filter(Labelled::flush).count());
    }

    private static ClusterCommand commandFor(LabelGroup family) {
        return ClusterCommand.of(ClusterCommand.Kind.TAG, new Tag(family.name(), true).name());
    }
}
