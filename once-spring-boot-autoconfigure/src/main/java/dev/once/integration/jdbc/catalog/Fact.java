package dev.once.integration.jdbc.catalog;

/** The kinds of rows that a catalog is built from, in the order in which they must come. Each names its columns. */
enum Fact {
    /**
     * Schema, name, kind and a view's definition. The kind is {@code table}, {@code keyless} for one whose keys may not be
     * unique, {@code view}, {@code sequence} or {@code temporary}.
     */
    RELATION,

    /** Schema, table, name and type. */
    COLUMN,

    /** A column of an index that is unique over the whole table: schema, table, index, column, and {@code primary} or not. */
    UNIQUE,

    /** A column of a foreign key: child, its column, parent, its column, and the rules on delete and on update. */
    FOREIGN_KEY,

    /** Table, the events as words, and definition. */
    TRIGGER,

    /** Table and condition. */
    POLICY,

    /** Partition or heir, and its parent. */
    PARTITION,

    /** Name, definition, and {@code writes} if it may. */
    ROUTINE
}
