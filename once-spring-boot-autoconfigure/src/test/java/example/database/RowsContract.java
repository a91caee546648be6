package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import example.database.Shop.Query;
import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;
import org.springframework.dao.DataAccessException;

/** When a result depends on single rows, and when a write names them. */
interface RowsContract {

    Shop shop();

    @Test
    default void updateByKeyFlushesThatRowAndTheWholeTable() {
        assertThat(shop().flushedBy(
                                query("update product set cents = ? where id = ?", 11, 1),
                                product(1),
                                product(2),
                                all("product")))
                .containsExactly(0, 2);
    }

    @Test
    default void deleteByKeysFlushesThoseRows() {
        assertThat(shop().flushedBy(
                                query("delete from product where id in (?, ?)", 1, 3),
                                product(1),
                                product(2),
                                product(3)))
                .containsExactly(0, 2);
    }

    @Test
    default void insertFlushesWhatWasNotFound() {
        assertThat(shop().flushedBy(query("insert into product values (4, 'D', 40, 1)"), product(1), product(4)))
                .containsExactly(1);
    }

    @Test
    default void listDependsOnRowsOnlyIfItFoundThemAll() {
        String sql = "select cents from product where id in (?, ?)";

        assertThat(shop().flushedBy(
                                query("insert into product values (4, 'D', 40, 1)"),
                                query(sql, 1, 2),
                                query(sql, 1, 1),
                                query(sql, 1, 4)))
                .containsExactly(2);
    }

    @Test
    default void rowThatAnotherConditionHidesCountsAsNotFound() {
        assertThat(shop().flushedBy(
                                query("update product set cents = 99 where id = ?", 1),
                                query("select sku from product where id = ? and cents > 50", 1)))
                .containsExactly(0);
    }

    @Test
    default void uniqueColumnNamesRowIfThePrimaryKeyIsSelected() {
        Query[] reads = {
            query("select cents, id from product where sku = ?", "A"),
            query("select * from product where sku = ?", "A"),
            query("select cents from product where sku = ?", "A")
        };

        assertThat(shop().flushedBy(query("update product set cents = 21 where id = ?", 2), reads))
                .containsExactly(2);
        assertThat(shop().flushedBy(query("update product set sku = 'Z' where id = ?", 1), reads))
                .containsExactly(0, 1, 2);
    }

    @Test
    default void joinedTableCountsWhole() {
        Query joined = query(
                "select p.cents, r.stars from product p left join review r on r.product = p.id where p.id = ?", 1);

        assertThat(shop().flushedBy(query("update product set cents = 21 where id = ?", 2), joined))
                .isEmpty();
        assertThat(shop().flushedBy(query("insert into review values (3, 1, 1)"), joined))
                .containsExactly(0);
    }

    @Test
    default void rowThatJoinRepeatsIsFoundOnce() {
        shop().write("insert into review values (3, 1, 1)");
        String joined = " from product p left join review r on r.product = p.id where p.id in (?, ?)";

        assertThat(shop().flushedBy(
                                query("insert into product values (4, 'D', 40, 1)"),
                                query("select p.id, r.stars" + joined, 1, 4),
                                query("select r.stars" + joined, 1, 4),
                                query("select p.id, r.stars" + joined, 1, 2)))
                .containsExactly(0, 1);
    }

    @Test
    default void readThatProvesNothingDependsOnTheWholeTable() {
        assertThat(shop().flushedBy(
                                query("insert into product values (4, 'D', 40, 1)"),
                                query("select cents from product where id = ? or cents = 40", 1),
                                query("select count(*) from product where id = ?", 4),
                                query(
                                        "select b.cents from product a join product b on a.maker = b.maker where a.id = ?",
                                        1),
                                query("select (select max(cents) from product) as most from product where id = ?", 1),
                                query("select cents from product where not id = ?", 1),
                                query("select c.cents from product p, cheap c where p.id = ?", 1),
                                query("select cents from product where maker = ?", 1)))
                .containsExactly(0, 1, 2, 3, 4, 5, 6);
    }

    @Test
    default void writeByOtherConditionFlushesAllRows() {
        assertThat(shop().flushedBy(query("update product set cents = 1 where sku = ?", "A"), product(2)))
                .containsExactly(0);
        assertThat(shop().flushedBy(query("update product set cents = 2 where id = ? or id = 2", 1), product(2)))
                .containsExactly(0);
    }

    @Test
    default void changeOfThePrimaryKeyFlushesAllRows() {
        assertThat(shop().flushedBy(query("update product set id = ? where id = ?", 9, 1), product(2)))
                .containsExactly(0);
    }

    @Test
    default void upsertFlushesAllRows() {
        String upsert = switch (shop().engine()) {
            case H2 -> "merge into product (id, cents) key (id) values (1, 11)";
            case POSTGRESQL ->
                "insert into product (id, cents) values (1, 11) on conflict (id) do update set cents = 11";
            case MARIADB -> "insert into product (id, cents) values (1, 11) on duplicate key update cents = 11";
        };

        assertThat(shop().flushedBy(query(upsert), product(1), product(2), all("sale")))
                .containsExactly(0, 1);
    }

    @Test
    default void wholeNumberIsOneKeyInAnyType() {
        assertThat(shop().flushedBy(
                                query("update product set cents = 11 where id = ?", new BigDecimal("1.0")),
                                product(1),
                                product(2)))
                .containsExactly(0);
    }

    @Test
    default void valueOfAnotherKindIsNoKey() {
        assertThat(shop().flushedBy(query("update product set cents = 11 where id = ?", 1.0), product(1), product(2)))
                .containsExactly(0, 1);
    }

    @Test
    default void textGoesByItsLettersAndDigits() {
        String sql = "select name from country where code = ?";

        assertThat(shop().flushedBy(
                                query("update country set name = 'x' where code = ?", "DE "),
                                query(sql, "de"),
                                query(sql, "fr")))
                .containsExactly(0);
    }

    @Test
    default void textBeyondAsciiIsNoKey() {
        assertThat(shop().flushedBy(
                                query("update country set name = 'x' where code = ?", "dé"),
                                query("select name from country where code = ?", "de")))
                .containsExactly(0);
    }

    @Test
    default void uuidIsKey() {
        UUID one = new UUID(0x4000, Long.MIN_VALUE + 1);
        UUID two = new UUID(0x4000, Long.MIN_VALUE + 2);
        shop().ddl("create table voucher (id uuid primary key, cents int)");
        shop().write("insert into voucher values ('" + one + "', 1), ('" + two + "', 2)");
        String sql = "select cents from voucher where id = ?";

        assertThat(shop().flushedBy(
                                query("update voucher set cents = 5 where id = ?", one),
                                query(sql, one),
                                query(sql, two)))
                .containsExactly(0);
    }

    @Test
    default void partOfCompositeKeyNamesNoRow() {
        shop().ddl(
                        "create table line (basket int, place int, primary key (basket, place))",
                        "create table seat (id int primary key, hall int, place int, unique (hall, place))",
                        "insert into line values (1, 1)",
                        "insert into seat values (1, 1, 1)");

        assertThat(shop().flushedBy(
                                () -> shop().ddl("insert into line values (1, 2)", "insert into seat values (2, 1, 2)"),
                                query("select * from line where basket = ?", 1),
                                query("select * from seat where hall = ?", 1)))
                .containsExactly(0, 1);
    }

    @Test
    default void failedReadDependsOnTheWholeTable() throws Exception {
        Callable<?> body = () -> {
            try {
                return Queries.rows(shop().jdbc(), "select missing from product where id = ?", List.of(1));
            } catch (DataAccessException e) {
                return "failed";
            }
        };
        Queries.Answer first = shop().queries().of("fallback", body);
        assertThat(shop().queries().of("fallback", body)).isEqualTo(first);
        shop().write("insert into product values (4, 'D', 40, 1)");

        assertThat(shop().queries().of("fallback", body)).isNotEqualTo(first);
    }
}
