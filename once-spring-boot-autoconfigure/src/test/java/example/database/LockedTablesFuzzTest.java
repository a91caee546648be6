package example.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.integration.jdbc.catalog.Catalog;
import dev.once.integration.jdbc.catalog.CatalogReader;
import dev.once.integration.jdbc.catalog.Plan;
import dev.once.integration.jdbc.catalog.Planner;
import dev.once.integration.jdbc.sql.Dialect;
import dev.once.integration.jdbc.sql.SqlReader;
import dev.once.integration.jdbc.sql.Trait;
import example.support.Cases;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** PostgreSQL locks each table that a statement reads or writes, so its locks tell what Once must not miss. */
@Tag("server")
class LockedTablesFuzzTest {

    private static final List<String> TABLES = List.of(
            "a", "A", "public.b", "\"b\"", "public . \"Odd \"\"one\"", "only c", "v", "w", "f()", "größe", "a$b");
    private static final List<String> TARGETS = List.of("a", "PUBLIC.B", "\"Odd \"\"one\"", "c", "v", "größe");
    private static final List<String> GAPS = List.of(
            " ", " ", " ", "\n", "\t", "\f", "/**/", "/* ' /* \" */ $$ */", "-- ' \" /*\n", "--\r", "/*! */", "/*/ */");
    private static final List<String> VALUES = List.of(
            "1",
            "1.",
            "'a''b'",
            "'\\'",
            "E'\\''",
            "e'\\\\'",
            "'--'",
            "'/*'",
            "'\"'",
            "$$'$$",
            "$x$ $$ ' $x$",
            "';'",
            "1 # 2",
            "'a'\n'b'",
            "U&'\\0027'",
            "g()",
            "1--1\n",
            "(array[1, 2])[1]");
    private static final List<String> QUERIES = List.of(
            "select 1 as n from <table>",
            "select length((<value>)::text) as n from <table> x where (<value>) is not null",
            "select 1 as n from <table> x, <table> y",
            "select 1 as n from ( <table> x left join <table> y on true )",
            "select ( <query> limit 1 ) as n",
            "select 1 as n where (<value>) is null or exists ( <query> )",
            "select n from ( <query> ) q",
            "select 1 as n from <table> x, lateral ( <query> ) y",
            "select n from ( with c as ( <query> ) select 1 as n from c ) q",
            "select n from ( ( <query> ) union ( <query> ) ) q");
    private static final List<String> STATEMENTS = List.of(
            "<query>",
            "<query> ; <write>",
            "<write>",
            "<write>",
            "with changed as ( <write> ) <query>",
            "select h() , <value>",
            "explain analyze <write>",
            "merge into a using ( <query> ) q on false when not matched then insert values ( 1 )",
            "truncate <target>");
    private static final List<String> WRITES = List.of(
            "insert into <target> <query>",
            "insert into <target> as x ( n ) values ( length((<value>)::text) ) on conflict do nothing",
            "update <target> set n = length((<value>)::text) where exists ( <query> )",
            "update only <target> t set n = 1 from <table> x",
            "delete from <target> where (<value>) is null",
            "delete from <target> t using <table> x returning 1");

    private final Random random = new Random(3);

    @Test
    void noLockedTableIsMissed() throws SQLException {
        String url = Engine.POSTGRESQL.newDatabase();
        Stream.of("a", "b", "c", "d", "e", "\"Odd \"\"one\"", "größe", "a$b")
                .forEach(table -> Engine.execute(
                        url, "create table " + table + " (n int)", "insert into " + table + " values (1)"));
        Engine.execute(
                url,
                "create view v as select n from d",
                "create view w as select v.n from v, e",
                "create function f() returns setof int language sql as 'select n from e'",
                "create function g() returns int language plpgsql as $$ begin return (select max(n) from w); end $$",
                "create function h() returns void language plpgsql as $$ begin if true then update v set n = 1; end if; end $$");
        int placed = 0;
        try (Connection connection = Engine.connect(url);
                Statement statement = connection.createStatement()) {
            Catalog catalog = CatalogReader.read(connection, Dialect.POSTGRESQL, false, Set.of());
            connection.setAutoCommit(false);
            statement.setEscapeProcessing(false);
            for (int i = 0; i < Cases.of(2_000); i++) {
                String sql = expand(pick(STATEMENTS), 0);
                Plan plan = Planner.ofStatement(catalog, SqlReader.statement(sql, Dialect.POSTGRESQL));
                if (succeeds(statement, sql) && !plan.has(Trait.DDL)) {
                    assertCoversLocks(plan, statement, sql);
                    placed += plan.has(Trait.READS_ANYTHING) || plan.has(Trait.WRITES_ANYTHING) ? 0 : 1;
                }
                connection.rollback();
            }
        }

        assertThat(placed).as("statements that ran, and that Once placed").isGreaterThan(Cases.of(1_400));
    }

    private static boolean succeeds(Statement statement, String sql) {
        try {
            statement.execute(sql);
            return true;
        } catch (SQLException refused) {
            return false;
        }
    }

    private static void assertCoversLocks(Plan plan, Statement statement, String sql) throws SQLException {
        try (ResultSet locks = statement.executeQuery("""
                select c.relname, l.mode from pg_locks l join pg_class c on c.oid = l.relation
                where l.pid = pg_backend_pid() and c.relkind = 'r' and c.relnamespace = 'public'::regnamespace""")) {
            while (locks.next()) {
                String table = locks.getString(1).toLowerCase(Locale.ROOT);
                if (!plan.has(Trait.READS_ANYTHING)) {
                    assertThat(plan.reads()).as(sql).contains(table);
                }
                if (locks.getString(2).contains("Exclusive") && !plan.has(Trait.WRITES_ANYTHING)) {
                    assertThat(Stream.concat(plan.inserts().stream(), plan.rewrites().stream()))
                            .as(sql)
                            .contains(table);
                }
            }
        }
    }

    private String expand(String template, int depth) {
        return Pattern.compile(" |<\\w+>")
                .matcher(template)
                .replaceAll(part -> Matcher.quoteReplacement(
                        switch (part.group()) {
                            case "<table>" -> pick(TABLES);
                            case "<target>" -> pick(TARGETS);
                            case "<value>" -> pick(VALUES);
                            case "<write>" -> expand(pick(WRITES), depth + 1);
                            case "<query>" -> expand(pick(depth < 3 ? QUERIES : QUERIES.subList(0, 4)), depth + 1);
                            default -> pick(GAPS);
                        }));
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
