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

    private static final Set<LabelMatcher> ALL_ROWS = Set.of(LabelMatcher.ALL);
    private static final List<LabelMatcher> ALL = List.of(LabelMatcher.ALL);

    private final TableFamilies families;
    private final Map<TableLabels, Set<LabelMatcher>> tables = new HashMap<>(4);
    private boolean everything;
    private boolean schema;

    public TableWrites(TableFamilies families) {
        this.families = families;
    }

    /** What a flush from another node names, or {@code null} if it is none of a table. */
    public static @Nullable TableWrites of(ClusterCommand command, TableFamilies families) {
        Tag tag = Tag.parse(command.name());
        String table = command.kind() == ClusterCommand.Kind.TAG && tag.isFamily() ? Tables.ofFamily(tag.text()) : null;
        if (table == null) {
            return null;
        }
        TableWrites writes = new TableWrites(families);
        if (tag.text().equals(Tables.PREFIX)) {
            writes.everything();
        } else {
            writes.add(families.of(table), command.labels().isEmpty() ? ALL_ROWS : command.labels());
        }
        return writes;
    }

    /** New rows, which outdate only the results that read the table whole. */
    public void newRows(String table) {
        TableLabels labels = families.of(table);
        add(labels, labels.wholeMatcher());
    }

    public void row(String table, String key) {
        TableLabels labels = families.of(table);
        add(labels, labels.wholeMatcher());
        add(labels, LabelMatcher.of(labels.row(key).path()));
    }

    public void allRows(String table) {
        tables.put(families.of(table), ALL_ROWS);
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
        other.tables.forEach(this::add);
    }

    private void add(TableLabels table, Set<LabelMatcher> labels) {
        for (LabelMatcher label : labels) {
            add(table, label);
        }
    }

    private void add(TableLabels table, LabelMatcher label) {
        Set<LabelMatcher> labels = tables.computeIfAbsent(table, any -> new HashSet<>(4));
        if (label.equals(LabelMatcher.ALL) || labels.size() > MAX_ROWS) {
            tables.put(table, ALL_ROWS);
        } else if (!labels.contains(LabelMatcher.ALL)) {
            labels.add(label);
        }
    }

    public boolean isEmpty() {
        return !everything && tables.isEmpty();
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

    /** The flush of all this, with what other nodes are to hear if they are {@code told}. */
    public FlushRequest toFlush(boolean told) {
        List<FlushTarget> targets = new ArrayList<>(tables.size() + 1);
        List<ClusterCommand> commands = new ArrayList<>(0);
        if (everything) {
            targets.add(new FlushTarget(families.everything(), ALL, List.of(), this::flushAllResults));
            if (schema) {
                commands.add(SCHEMA_CHANGED);
            }
            commands.add(command(families.everything(), ALL_ROWS));
        } else {
            targets.add(FlushTarget.ofTags(families.anyTable().group(), ALL, List.of()));
            tables.forEach((table, labels) -> {
                targets.add(FlushTarget.ofTags(table.group(), List.copyOf(labels), List.of()));
                if (told) {
                    commands.add(command(table.group(), labels));
                }
            });
        }
        return new FlushRequest(() -> targets, told ? commands : List.of());
    }

    private long flushAllResults() {
        return families.allResults().stream().filter(Labelled::flush).count();
    }

    private static ClusterCommand command(LabelGroup family, Set<LabelMatcher> labels) {
        return ClusterCommand.of(ClusterCommand.Kind.TAG, new Tag(family.name(), true).name())
                .only(labels.contains(LabelMatcher.ALL) ? Set.of() : Set.copyOf(labels));
    }
}
