package dev.once.integration.jdbc.sql;

/** The databases whose SQL and catalog Once knows. */
public enum Dialect {
    POSTGRESQL,
    /** Also MariaDB. */
    MYSQL,
    H2,
    OTHER;

    /** The dialect of a product, as {@link java.sql.DatabaseMetaData} names it. */
    public static Dialect of(String product) {
        return switch (product) {
            case "PostgreSQL" -> POSTGRESQL;
            case "MySQL", "MariaDB" -> MYSQL;
            case "H2" -> H2;
            default -> OTHER;
        };
    }
}
