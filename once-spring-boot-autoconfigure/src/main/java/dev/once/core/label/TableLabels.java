package dev.once.core.label;

/** The family of labels of one table: one for the results that read it whole, and one for each row. */
public final class TableLabels {

    private final LabelGroup group;
    private final Label whole;
    private final LabelMatcher wholeMatcher;
    private final WriteRate rate = new WriteRate();

    TableLabels(LabelGroup group) {
        this.group = group;
        this.whole = new Label(group, LabelPath.ofTag(group.name()));
        this.wholeMatcher = LabelMatcher.of(whole.path());
    }

    public LabelGroup group() {
        return group;
    }

    /** The label of a result that any write of the table outdates. */
    public Label whole() {
        return whole;
    }

    /** What every write of the table names. */
    public LabelMatcher wholeMatcher() {
        return wholeMatcher;
    }

    /** Counts writes of so many rows. */
    public void written(int rows) {
        rate.add(rows);
    }

    /** Whether this node writes it over 100 times a second, and has never cached a read of it. */
    public boolean isBusyAndUnread() {
        return !group.wasCarried() && rate.isBusy();
    }

    /** The label of a row. Other nodes compare digests across families, so this one holds the table's name too. */
    public Label row(String key) {
        return new Label(group, LabelPath.ofTag(group.name() + "#" + key));
    }
}
