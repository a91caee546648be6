package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.once.core.control.DefaultOnceCache;
import example.database.Shop.Query;
import example.support.Body;
import example.support.Task;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;

/** Which tables a statement reads and writes. */
interface TablesContract {

    Shop shop();

    @Test
    default void writeFlushesTheReadersOfItsTableAlone() {
        assertThat(shop().flushedBy(query("insert into sale values (2, 2)"), all("sale"), all("product")))
                .containsExactly(0);
    }

    @Test
    default void tableCountsWhereverItStands() {
        assertThat(shop().flushedBy(
                                query("insert into sale values (2, 2)"),
                                query("select p.id from product p join sale s on s.product = p.id"),
                                query("select id from product where id in (select product from sale)"),
                                query("select (select count(*) from sale) as sold"),
                                query("with sold as (select * from sale) select * from sold"),
                                query("select id from maker union select id from sale")))
                .containsExactly(0, 1, 2, 3, 4);
    }

    @Test
    default void tableCountsWithItsSchemaAndQuotes() {
        String name = switch (shop().engine()) {
            case H2 -> "\"PUBLIC\".\"SALE\"";
            case POSTGRESQL -> "PUBLIC.\"sale\"";
            case MARIADB ->
                "`" + shop().jdbc().sql("select database()").query(String.class).single() + "`.`sale`";
        };
        assertThat(shop().flushedBy(query("delete from " + name), all("sale"), all(name), all("maker")))
                .containsExactly(0, 1);
    }

    @Test
    default void nameInTextOrCommentIsNoTable() {
        assertThat(shop().flushedBy(
                                query("delete from sale"),
                                query("select 'sale' as word /* sale */ from maker -- sale")))
                .isEmpty();
    }

    @Test
    default void insertFromQueryFlushesOnlyItsTarget() {
        assertThat(shop().flushedBy(
                                query("insert into sale select id + 10, id from product"), all("sale"), all("product")))
                .containsExactly(0);
    }

    @Test
    default void viewStandsForItsTablesToAnyDepth() {
        assertThat(shop().flushedBy(
                                query("update product set cents = 5 where id = ?", 3), all("cheap"), all("cheapest")))
                .containsExactly(0, 1);
        assertThat(shop().flushedBy(query("delete from sale"), all("cheap"), all("cheapest")))
                .isEmpty();
    }

    @Test
    default void deleteFlushesAllRowsThatItsCascadesReach() {
        assertThat(shop().flushedBy(
                                query("delete from maker where id = ?", 1),
                                product(1),
                                query("select product from review where id = ?", 1),
                                query("select name from maker where id = ?", 2),
                                all("sale")))
                .containsExactly(0, 1);
    }

    @Test
    default void cascadeReachesItsOwnTable() {
        assertThat(shop().flushedBy(
                                query("delete from category where id = ?", 1),
                                query("select * from category where id = ?", 2)))
                .containsExactly(0);
    }

    @Test
    default void updateOfReferencedColumnCascades() {
        assertThat(shop().flushedBy(
                                query("update product set id = 9 where id = ?", 1),
                                query("select product from review where id = ?", 1)))
                .containsExactly(0);
    }

    @Test
    default void otherWritesCascadeNowhere() {
        assertThat(shop().flushedBy(
                                () -> shop().ddl(
                                                "update product set cents = 1",
                                                "insert into product values (4, 'D', 40, 1)"),
                                all("review")))
                .isEmpty();
    }

    @Test
    default void ddlFlushesAllThatReadTheDatabase() throws Exception {
        Queries.Answer other = shop().queries().of("no SQL", () -> 1);

        assertThat(shop().flushedBy(query("create table spare (id int)"), product(1), all("sale")))
                .containsExactly(0, 1);
        assertThat(shop().queries().of("no SQL", () -> 1)).isEqualTo(other);
    }

    @Test
    default void ddlReloadsTheCatalog() {
        shop().ddl("create view shown as select id from maker");
        shop().ask(all("shown"));
        shop().ddl("create or replace view shown as select id from sale");

        assertThat(shop().flushedBy(query("delete from sale"), all("shown"))).containsExactly(0);
    }

    @Test
    default void unknownNameReloadsTheCatalog() {
        shop().ask(all("sale"));
        Engine.execute(shop().url(), "create table late (id int primary key)");

        assertThat(shop().flushedBy(query("delete from sale"), all("late"))).isEmpty();
        assertThat(shop().flushedBy(query("insert into late values (1)"), all("late"), all("sale")))
                .containsExactly(0);
    }

    @Test
    default void flushOfEverythingReloadsTheCatalog() {
        shop().ddl("create view moved as select id from maker");
        shop().ask(all("moved"));
        Engine.execute(shop().url(), "create or replace view moved as select id from sale");
        shop().cache().flush();

        assertThat(shop().flushedBy(query("delete from sale"), all("moved"))).containsExactly(0);
    }

    @Test
    default void readOfTableThatStaysUnknownDependsOnEveryWrite() {
        assertThat(shop().flushedBy(
                                query("delete from sale"), query("select count(*) from information_schema.schemata")))
                .containsExactly(0);
    }

    @Test
    default void withQueryAndFunctionAreNoUnknownTables() {
        assertThat(
                        shop().flushedBy(
                                        query("delete from sale"),
                                        query(
                                                "with a as (select id from maker), b (n) as (select id from a) select * from a, b"),
                                        query(
                                                "select extract(year from date '2020-01-01') as y, trim(both 'A' from name) as n from maker")))
                .isEmpty();
    }

    @Test
    default void sessionStatementsFlushNothing() {
        String set = shop().engine() == Engine.POSTGRESQL ? "set application_name = 'shop'" : "set @visits = 1";
        String show = shop().engine() == Engine.POSTGRESQL ? "show search_path" : "show tables";

        assertThat(shop().flushedBy(() -> shop().ddl(set, show, "select 1"), all("sale")))
                .isEmpty();
    }

    @Test
    default void truncateFlushesAllRowsOfItsTable() {
        assertThat(shop().flushedBy(
                                query("truncate table sale"), query("select * from sale where id = ?", 1), product(1)))
                .containsExactly(0);
    }

    @Test
    default void labelsPassUp() throws Exception {
        Callable<Queries.Answer> outer =
                () -> shop().queries().of("basket", () -> shop().ask(product(1)).rows());
        shop().ask(product(1));
        Queries.Answer first = outer.call();

        shop().write("update product set cents = 21 where id = ?", 2);
        assertThat(outer.call()).isEqualTo(first);
        shop().write("update product set cents = 11 where id = ?", 1);
        assertThat(outer.call().rows()).isEqualTo("11");
    }

    @Test
    default void writeWinsOverRunInFlight() throws Exception {
        Body body = new Body();
        Body.Gate gate = body.holdNext();
        Callable<Queries.Answer> call = () -> shop().queries().of("slow", () -> {
            String rows = Queries.rows(shop().jdbc(), product(1).sql(), List.of(1));
            body.run();
            return rows;
        });
        Task<Queries.Answer> slow = Task.start(call);
        gate.awaitEntered();
        shop().write("update product set cents = 11 where id = ?", 1);
        gate.open();

        assertThat(slow.get().rows()).isEqualTo("10");
        assertThat(call.call().rows()).isEqualTo("11");
    }

    @Test
    default void ignoredTableFlushesNothing() {
        String sql = "select count(*) from product, sale";
        Queries.Answer first = shop().queries().ignoringSales(sql);

        shop().write("insert into sale values (2, 2)");
        assertThat(shop().queries().ignoringSales(sql)).isEqualTo(first);
        shop().write("delete from product where id = 2");
        assertThat(shop().queries().ignoringSales(sql).rows()).isEqualTo("4");
    }

    @Test
    default void standaloneResultFollowsNoTable() {
        Queries.Answer first = shop().queries().standalone("select * from sale");
        shop().write("delete from sale");

        assertThat(shop().queries().standalone("select * from sale")).isEqualTo(first);
    }

    @Test
    default void resultOfRequestScopeFollowsItsTables() {
        RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(new MockHttpServletRequest()));
        try {
            Queries.Answer first = shop().queries().inRequest("select * from sale");
            assertThat(shop().queries().inRequest("select * from sale")).isEqualTo(first);
            shop().write("delete from sale");

            assertThat(shop().queries().inRequest("select * from sale").rows()).isEmpty();
        } finally {
            RequestContextHolder.resetRequestAttributes();
        }
    }

    @Test
    default void flushTableActsAsAnyWriteOfIt() {
        assertThat(shop().flushedBy(
                                () -> shop().cache().flushTable("Shop.\"PRODUCT\""),
                                product(1),
                                all("cheap"),
                                all("review"),
                                all("sale")))
                .containsExactly(0, 1, 2);
    }

    @Test
    default void flushTableCountsWhatWent() {
        shop().ask(all("sale"));

        assertThat(shop().cache().flushTable("sale")).isEqualTo(1);
    }

    @Test
    default void flushTableNamesTheNearestTable() {
        assertThatThrownBy(() -> shop().cache().flushTable("prodcut"))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessage("\"prodcut\" is no table of the database. The nearest is product");
    }

    @Test
    default void tablesAreNoTags() {
        shop().ask(all("sale"));

        assertThat(shop().bean(DefaultOnceCache.class).catalog().tagNames()).isEmpty();
    }

    @Test
    default void runThatLocksRowsIsNotCached() {
        assertThat(shop().caches(query("select cents from product where id = ? for update", 1)))
                .isFalse();
    }

    @Test
    default void runThatDrawsFromSequenceIsNotCached() {
        shop().ddl("create sequence ticket");
        String next = shop().engine() == Engine.POSTGRESQL ? "nextval('ticket')" : "next value for ticket";

        assertThat(shop().caches(query("select " + next))).isFalse();
    }

    @Test
    default void runThatReadsTemporaryTableIsNotCached() {
        shop().transaction().executeWithoutResult(status -> {
            shop().ddl("create " + (shop().engine() == Engine.H2 ? "local " : "") + "temporary table scratch (id int)");

            assertThat(shop().caches(all("scratch"))).isFalse();
        });
    }

    @Test
    default void resultMadeFromUncachedRunIsNotCachedEither() throws Exception {
        Callable<?> locking = () -> shop().ask(query("select * from sale for update"));

        assertThat(shop().queries().of("outer", locking))
                .isNotEqualTo(shop().queries().of("outer", locking));
    }

    @Test
    default void overlongReadDependsOnEveryWrite() {
        Query overlong = query("select * from maker /*" + " ".repeat(1 << 20) + "*/");

        assertThat(shop().flushedBy(query("delete from sale"), overlong)).containsExactly(0);
    }

    @Test
    default void overlongWriteFlushesEverything() {
        assertThat(shop().flushedBy(query("delete from sale /*" + " ".repeat(1 << 20) + "*/"), product(1)))
                .containsExactly(0);
    }
}
