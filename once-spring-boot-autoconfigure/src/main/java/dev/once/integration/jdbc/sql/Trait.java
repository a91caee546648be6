package dev.once.integration.jdbc.sql;

/** What a statement or a definition does, beyond naming tables. */
public enum Trait {
    /** It may change the catalog, and any row. */
    DDL,
    READS_ANYTHING,
    WRITES_ANYTHING,
    LOCKS,
    DRAWS_FROM_SEQUENCE,
    READS_TEMPORARY_TABLE,
    READS_CLOCK,
    /** It reads a variable or the role of its connection, which is how row-level security knows who asks. */
    READS_SESSION,

    /** It may commit or undo some of what its transaction has written. */
    SETTLES_WRITES,

    /** It asks about the statement before it, so no query of Once's may come between them. */
    FOLLOWS_PREVIOUS,

    /** It leaves a transaction open, even in auto-commit mode. */
    BEGINS,

    /** It leaves no transaction open, and no write of one. */
    ENDS,

    /** It sets auto-commit where the driver may not notice. */
    SETS_AUTOCOMMIT
}
