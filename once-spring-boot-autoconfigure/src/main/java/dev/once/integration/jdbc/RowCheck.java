package dev.once.integration.jdbc;

import dev.once.core.dependency.Dependencies;
import dev.once.core.label.Label;
import dev.once.core.label.LabelSet;
import dev.once.core.label.TableLabels;
import dev.once.integration.jdbc.catalog.Plan;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lets a run depend on single rows, if the body sees every row that it asked for by key. Otherwise an insert could change the
 * result, so it depends on the whole table. The run does not settle until that is known.
 */
final class RowCheck {

    /** What shows rows, or their lack, in another way than {@code next}. */
    private static final Set<String> OTHER_WAYS = Set.of(
            "close",
            "unwrap",
            "first",
            "last",
            "absolute",
            "relative",
            "previous",
            "beforeFirst",
            "afterLast",
            "isBeforeFirst",
            "isAfterLast",
            "isLast");

    private final List<Dependencies> runs;
    private final TableLabels table;
    private final Plan.@Nullable KeyColumn column;
    private final int asked;
    /** The primary keys that were seen, where a row can come more than once. */
    private final Set<Object> seen;

    private int found;
    private boolean done;

    private RowCheck(List<Dependencies> runs, TableLabels table, Plan.@Nullable KeyColumn column, int asked) {
        this.runs = runs;
        this.table = table;
        this.column = column;
        this.asked = asked;
        this.seen = column == null ? Set.of() : new HashSet<>();
    }

    /** Begins a read, or returns {@code null} if the runs depend on the whole table already. */
    static @Nullable RowCheck begin(
            List<Dependencies> readers, TableLabels table, Plan.KeyedRead read, Parameters parameters) {
        List<String> keys =
                read.parameters().size() > LabelSet.MAX_LABELS ? null : parameters.keys(read.parameters(), read.kind());
        if (keys == null) {
            follow(readers, table.whole());
            return null;
        }
        List<Dependencies> runs = new ArrayList<>(readers.size());
        for (Dependencies run : readers) {
            if (run.open()) {
                runs.add(run);
            }
        }
        if (read.found() == null) {
            for (String key : keys) {
                follow(runs, table.row(key));
            }
        }
        // Two values that Java tells apart may name one row. Then too few are found, which is the safe way to be wrong.
        long asked = keys.size() == 1
                ? 1
                : read.parameters().stream().map(parameters::get).distinct().count();
        return new RowCheck(runs, table, read.found(), (int) asked);
    }

    private static void follow(List<Dependencies> runs, Label label) {
        for (Dependencies run : runs) {
            run.follow(label);
        }
    }

    /** Hears a call of the result set, with what it returned, or {@code null} if it threw. */
    void heard(String method, @Nullable Object result, ResultSet rows) {
        if (done) {
            return;
        }
        if (method.equals("next") ? !Boolean.TRUE.equals(result) || !noteRow(rows) : OTHER_WAYS.contains(method)) {
            finish();
        } else if (found == asked) {
            done = true;
            runs.forEach(Dependencies::close);
        }
    }

    private boolean noteRow(ResultSet rows) {
        if (column == null) {
            found++;
            return true;
        }
        try {
            Object value = rows.getObject(column.position() > 0 ? column.position() : rows.findColumn(column.name()));
            String key = column.kind().keyOf(value);
            if (key != null && seen.add(value)) {
                found++;
                follow(runs, table.row(key));
            }
            return key != null;
        } catch (SQLException e) {
            return false;
        }
    }

    /** No more rows will be seen. */
    void finish() {
        if (!done) {
            done = true;
            follow(runs, table.whole());
            runs.forEach(Dependencies::close);
        }
    }
}
