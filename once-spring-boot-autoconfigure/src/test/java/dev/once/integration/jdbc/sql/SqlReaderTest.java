package dev.once.integration.jdbc.sql;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Collection;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SqlReaderTest {

    private static Sql read(String text) {
        return SqlReader.statement(text, Dialect.POSTGRESQL);
    }

    private static String sorted(Collection<?> values) {
        return values.stream().map(String::valueOf).sorted().collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            select * from a, s.b x, "C d" join e on f(1, 2) = x.y, g        => a b c d e g
            select * from (a join (b cross join c) on true), (select 1 from d) x => a b c d
            select * from only a, lateral (table b) x, unnest(c) with ordinality, d => a b d
            select extract(day from x), trim(both from y) from a where x is distinct from y => a
            select distinct from a                                            => a
            select x, y from a order by x, y for update of a, z               => a
            select * from a join b using (x, y) where z in (1, 2)             => a b
            with w as (select 1 from a), v (n) as not materialized (table w) select * from w, v, s.w => a w
            with a as (select 1 from a) select * from a                       => a
            with recursive r as (select 1 union select n from r) select * from r, b => b
            delete from a using b, c where true                               => a b c
            update a set x = 1, y = 2 from b, c                               => a b c
            insert into a (x, y) select x, y from b on conflict (x) do update set x = 1, y = 2 => a b
            merge into a using b on true when matched then update set x = 1, y = 2 => a b
            select * from final table (insert into a (x, y) values (1, 2), (3, 4)) => a
            select 1 from dual, (values (1), (2)) v, a                        => a
            """)
    void findsTheNamesWhereTablesBelong(String text, String tables) {
        assertThat(sorted(read(text).tables())).isEqualTo(tables);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            insert into s.a (x) values (?)                                    => INSERT a
            insert into a select * from b for update                          => INSERT a
            insert into a values (1) on conflict do nothing                   => INSERT a
            insert into a values (1) on conflict (x) do update set y = 1      => UPSERT a set y
            insert ignore a values (1) on duplicate key update y = 1, z = x   => UPSERT a set y z
            update a set x = ?, (y, z) = (?, ?) where id = ?                  => UPDATE a set x y z by id[4]
            update a t set t.x = id where (t.id in (?, ?) and (v = ?))        => UPDATE a set t x by id[1, 2] v[3]
            update a set x = 1 from b where id = ?                            => UPDATE a set x
            update a, b set a.x = 1 where a.id = ?                            => UPDATE null set a x
            update a set x = ? where b.id = ?                                 => UPDATE a set x
            delete from a where id = ? returning *                            => DELETE a by id[1]
            delete t from a t where t.id = ?                                  => DELETE a by id[1]
            delete a from a join b on true where a.id = ?                     => DELETE null
            delete from a where id = ? or true                                => DELETE a
            delete from a where id = ? and x || y                             => DELETE a
            delete from a where not id = ?                                    => DELETE a
            delete from a where id = ? + 1                                    => DELETE a
            delete from a where id = ? is not true                            => DELETE a
            delete from a where id in (?, 2)                                  => DELETE a
            delete from a where id in (? + ?)                                 => DELETE a
            delete from a where x between 1 and id = ?                        => DELETE a
            delete from a where x between ? and ? and id = ?                  => DELETE a by id[3]
            delete from a where case when x and id = ? and y then false else true end => DELETE a
            delete from a where (select true from b where x and id = ?)       => DELETE a
            delete from a where x ?? 'k' and id = ?                           => DELETE a
            delete from a where x = ?2 and id = ?1                            => DELETE a
            delete from a where x = '?' /* ? */ and id = ?                    => DELETE a by id[1]
            merge into a using b on true when matched then delete when not matched then insert values (1) => ANY a
            replace a values (1)                                              => ANY a
            truncate a, b                                                     => ANY null
            explain analyze delete from a                                     => DELETE a
            set statement max_statement_time = 1 for update a set x = 1       => UPDATE a set x
            """)
    void placesWrite(String text, String expected) {
        assertThat(read(text).writes())
                .singleElement()
                .extracting(write -> write.kind() + " " + write.table()
                        + (write.columns().isEmpty() ? "" : " set " + sorted(write.columns()))
                        + (write.conditions().isEmpty()
                                ? ""
                                : " by "
                                        + sorted(write.conditions().stream()
                                                .map(each -> each.column() + each.parameters())
                                                .toList())))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select replace(x, 'a', 'b'), insert(x, 1, 1, 'y'), truncate(1.5, 0), t.delete, \"update\" from t",
                "select 'delete from a' -- update a set x = 1",
                "select $q$; drop table a $$ $q$, E'\\'; drop table a'",
                "select * from a for no key update",
                "select * from a where x like ? escape '\\' and y like ? escape '\\'"
            })
    void findsNoWriteInQuery(String text) {
        assertThat(read(text).writes()).isEmpty();
        assertThat(read(text).traits()).doesNotContain(Trait.DDL, Trait.WRITES_ANYTHING);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            select * from a where id = ?                                      => a.id {} all
            select t.x, id as k, 2 * 3 y, b.* , z from s.a t where t.id = ? limit ? => a.id {id=2, x=1}
            select distinct t.id from a t left join b on b.id = t.id where t.u in (?, ?) => a.u {id=1} joined
            select coalesce(x, 0) from a where id = ? order by x;             => a.id {}
            """)
    void findsSelectByKey(String text, String expected) {
        assertThat(read(text).keyedSelects())
                .singleElement()
                .extracting(select -> select.table() + "." + select.column() + " " + new TreeMap<>(select.selected())
                        + (select.joined() ? " joined" : "") + (select.selectsAll() ? " all" : ""))
                .isEqualTo(expected);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "select * from a where id = 1",
                "select * from a where id = ? and (x or y)",
                "select count(*) from a where id = ?",
                "select 1 from a where id = ? order by max(x)",
                "select 1 from a where id = ? having true",
                "select unnest(x) from a where id in (?, ?)",
                "select * from a where id = ? union values (1)",
                "select * from a where id = ? and x in (table a)",
                "select * from a, s.a b where b.id = ?",
                "select * from a full join b using (id) where id = ?",
                "select * from a left join b on b.id = ?",
                "select * from a t (other, id) where id = ?",
                "select * from a for system_time all where id = ?",
                "select * from a where id = ? collate \"C\"",
                "with a as (table b) select * from a where id = ?",
                "select * from a where id = ?; table a"
            })
    void findsNoKeyWhereRowsProveNothing(String text) {
        assertThat(read(text).keyedSelects()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            alter table a add x int                   => DDL
            select * into b from a                    => DDL
            do $$ begin end $$                        => DDL
            begin wipe(); end;                        => DDL
            commit prepared 'x'                       => DDL
            select 'open                              => DDL
            select (1                                 => DDL
            select * from U&"\\0061"                  => DDL
            truncate a cascade                        => WRITES_ANYTHING
            fetch all from c                          => READS_ANYTHING
            select query_to_xml('table a', true, true, '') => READS_ANYTHING
            select * from a for key share             => LOCKS
            select * from a lock in share mode        => LOCKS
            select pg_advisory_xact_lock(1)           => LOCKS
            select s.nextval from dual                => DRAWS_FROM_SEQUENCE
            select * from a where x < current_date    => READS_CLOCK
            select now()                              => READS_CLOCK
            start transaction read only               => BEGINS
            begin; delete from a; commit;             => ENDS
            commit; begin                             => BEGINS
            commit and chain                          => SETTLES_WRITES
            set @@session.autocommit = 0              => SETS_AUTOCOMMIT
            """)
    void findsTrait(String text, Trait trait) {
        assertThat(read(text).traits()).contains(trait);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"commit and chain", "rollback work to savepoint s", "commit; delete from a", "commit; begin"})
    void transactionHasNotEndedAfter(String text) {
        assertThat(read(text).traits()).contains(Trait.SETTLES_WRITES).doesNotContain(Trait.ENDS, Trait.DDL);
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '~', textBlock = """
            MYSQL      => select 'a\\'' from t -- '
            MYSQL      => select 'a\\' from t -- '
            MYSQL      => select 1--1 from t
            MYSQL      => select 1 /* /* */ from t -- */
            MYSQL      => select 1 /*M!100000 from t */
            MYSQL      => select $a$ from t where $a$
            POSTGRESQL => select 1 # 2 from t
            POSTGRESQL => select 1 /* /* */ ' */ from t -- '
            POSTGRESQL => select a$b$ from t where a$b$
            POSTGRESQL => select 1. from t
            H2         => select $$'$$ from t // '
            OTHER      => select 1 from [dbo].[t]
            """)
    void missesNoTableBehindTheQuotesAndCommentsOfDialect(Dialect dialect, String text) {
        assertThat(SqlReader.statement(text, dialect).tables()).contains("t");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "delete from a",
                "select wipe()",
                "select \"wipe\" ()",
                "select 1; drop table a",
                "with x as (update a set b = 1) table x"
            })
    void overlongTextThatMayWriteCountsAsDdl(String text) {
        assertThat(read(text + " ".repeat(SqlReader.MAX_LENGTH)).traits()).contains(Trait.DDL);
    }
}
