package dev.once.core.control;

import dev.once.core.flush.TableWrites;
import dev.once.core.label.TableFamilies;
import dev.once.core.label.Tables;
import dev.once.core.support.Log;
import dev.once.core.support.Spelling;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;

/** The tables that a context follows together with its parents and children. */
public final class TableRegistry {

    private final TableFamilies families = new TableFamilies();
    private final List<TableCatalog> catalogs = new CopyOnWriteArrayList<>();

    public TableFamilies families() {
        return families;
    }

    /** Counts the database as followed until the returned action is run. */
    public Runnable follow(TableCatalog catalog) {
        catalogs.add(catalog);
        return () -> catalogs.remove(catalog);
    }

    public boolean isFollowed() {
        return !catalogs.isEmpty();
    }

    /** What any write of these tables may change. Throws {@link IllegalArgumentException} if one is unknown. */
    TableWrites writesOf(List<String> typed) {
        if (!isFollowed()) {
            throw new IllegalArgumentException("Once knows no tables, because it does not follow the database. Set "
                    + "once.database.enabled=true, or flush a tag");
        }
        TableWrites writes = new TableWrites(families);
        for (String each : typed) {
            String table = Tables.plainName(Objects.requireNonNullElse(each, ""));
            boolean known = false;
            for (TableCatalog catalog : catalogs) {
                known |= catalog.addWriteOf(table, writes);
            }
            if (!known) {
                throw new IllegalArgumentException(describeUnknown(table));
            }
        }
        return writes;
    }

    /** Whether a catalog that has been read by now has this table. */
    public boolean knows(String table) {
        return catalogs.stream().anyMatch(catalog -> catalog.names().contains(table));
    }

    /** Says that there is no such table, and which one has the nearest name. */
    public String describeUnknown(String table) {
        String shown = Log.clean(table, 200);
        return "\"" + shown + "\" is no table of the database. "
                + catalogs.stream()
                        .flatMap(catalog -> catalog.names().stream())
                        .sorted()
                        .min(Comparator.comparingInt(name -> Spelling.distance(shown, name)))
                        .map(name -> "The nearest is " + Log.clean(name, 200))
                        .orElse("It has none");
    }
}
