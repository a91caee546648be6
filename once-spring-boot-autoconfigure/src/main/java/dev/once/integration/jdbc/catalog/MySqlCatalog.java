package dev.once.integration.jdbc.catalog;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the information schema of MySQL or MariaDB, which shows a user only what their privileges concern. */
final class MySqlCatalog {

    private static final int TIMEOUT_SECONDS = 20;

    private static final String OWN = " not in ('information_schema', 'performance_schema', 'mysql', 'sys')";

    /** These list the triggers of each table that the user may write. Others list none without the TRIGGER privilege. */
    private static final Pattern LISTS_ALL_TRIGGERS = Pattern.compile("(10\\.1\\d|1[1-9])\\..*MariaDB.*");

    private static final Pattern TRIGGER_GRANT =
            Pattern.compile("GRANT (?:ALL PRIVILEGES|(?:[A-Z ]+, )*TRIGGER[A-Z, ]*) ON (\\S+)\\.(\\S+) TO .*");

    private static final Pattern QUOTED = Pattern.compile("'[^']*+'|\"[^\"]*+\"");
    private static final Pattern CODE = Pattern.compile("[;(]|\\b(from|join)\\b", Pattern.CASE_INSENSITIVE);

    /** A limit of their own, since the session's {@code sql_select_limit} would cut the rows short. */
    private static final String ALL_ROWS = " limit 2000000000";

    private static final Map<Fact, String> QUERIES = new EnumMap<>(Map.of(
            Fact.RELATION,
            """
            select table_schema, table_name,
                case when engine like 'mrg%%' then 'view' when table_type = 'BASE TABLE' then 'table'
                    when table_type in ('SEQUENCE', 'TEMPORARY') then table_type else 'keyless' end, null
            from information_schema.tables where table_type <> 'VIEW' and table_schema %1$s
            union all
            select table_schema, table_name, 'view', view_definition from information_schema.views where table_schema %1$s""".formatted(OWN),
            Fact.COLUMN,
            """
            select table_schema, table_name, column_name, data_type from information_schema.columns
            where column_key <> '' and table_schema""" + OWN,
            Fact.UNIQUE,
            """
            select table_schema, table_name, index_name, case when sub_part is null then column_name end, index_name
            from information_schema.statistics where non_unique = 0 and table_schema""" + OWN,
            Fact.FOREIGN_KEY,
            """
            select k.table_name, k.column_name, k.referenced_table_name, k.referenced_column_name, r.delete_rule, r.update_rule
            from information_schema.key_column_usage k
            left join (select distinct constraint_schema, table_name, constraint_name, delete_rule, update_rule
                       from information_schema.referential_constraints) r
                on r.constraint_schema = k.constraint_schema and r.table_name = k.table_name
                    and r.constraint_name = k.constraint_name
            where k.referenced_table_name is not null and k.table_schema""" + OWN,
            Fact.TRIGGER,
            """
            select event_object_table, event_manipulation, action_statement from information_schema.triggers
            where trigger_schema""" + OWN,
            Fact.ROUTINE,
            """
            select routine_name, case when routine_body = 'SQL' then routine_definition end, 'writes'
            from information_schema.routines where routine_schema""" + OWN));

    private MySqlCatalog() {}

    static void read(Connection connection, CatalogBuilder builder) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.setQueryTimeout(TIMEOUT_SECONDS);
            String version = column(statement, "select version()").get(0);
            for (Map.Entry<Fact, String> query : QUERIES.entrySet()) {
                boolean damaged = !version.contains("MariaDB")
                        && (query.getKey() == Fact.TRIGGER || query.getKey() == Fact.ROUTINE);
                builder.addRows(
                        query.getKey(),
                        statement,
                        query.getValue() + ALL_ROWS,
                        damaged ? MySqlCatalog::withHiddenCode : UnaryOperator.identity());
            }
            if (!LISTS_ALL_TRIGGERS.matcher(version).matches()) {
                assumeHiddenTriggers(column(statement, "show grants"), builder);
            }
        }
    }

    /**
     * MySQL shows {@code 'it''s'} in a body as {@code 'it's'}, so code can seem to stand within quotes. If anything there looks
     * like code, the body is given a second time, with no quotes.
     */
    static String withHiddenCode(String body) {
        return QUOTED.matcher(body)
                        .results()
                        .anyMatch(quoted -> CODE.matcher(quoted.group()).find())
                ? body + "\n;" + body.replaceAll("['\"\\\\]", " ")
                : body;
    }

    static void assumeHiddenTriggers(List<String> grants, CatalogBuilder builder) {
        Set<String> granted = new HashSet<>();
        for (String line : grants) {
            Matcher grant = TRIGGER_GRANT.matcher(line);
            if (grant.matches()) {
                granted.add((grant.group(1) + "." + grant.group(2)).replaceAll("[`\"\\\\]", ""));
            }
        }
        if (builder.assumeTriggers((schema, table) ->
                Stream.of("*.*", schema + ".*", schema + "." + table).noneMatch(granted::contains))) {
            builder.gap("cannot see whether some tables have triggers, so a write to one flushes all results that read "
                    + "the database. Grant the database user TRIGGER on their schema");
        }
    }

    private static List<String> column(Statement statement, String query) throws SQLException {
        List<String> values = new ArrayList<>();
        try (ResultSet rows = statement.executeQuery(query)) {
            while (rows.next()) {
                values.add(rows.getString(1));
            }
        }
        return values;
    }
}
