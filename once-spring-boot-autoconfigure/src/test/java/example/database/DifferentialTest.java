package example.database;

import static example.database.Shop.all;
import static example.database.Shop.product;
import static example.database.Shop.query;
import static org.assertj.core.api.Assertions.assertThat;

import example.database.Shop.Query;
import example.support.Cases;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** Random reads, writes and transactions, in which every answer must be the database's own. Set another seed with {@code -Dseed=}. */
class DifferentialTest {

    @Nested
    class OnH2 extends Steps {
        @RegisterExtension
        static final Shop SHOP = new Shop(Engine.H2);

        OnH2() {
            super(
                    SHOP,
                    "create table label (name varchar_ignorecase(10) primary key, cents int)",
                    "create trigger sell after insert on scan for each row call '" + Sell.class.getName() + "'");
        }
    }

    @Nested
    @Tag("server")
    class OnPostgres extends Steps {
        @RegisterExtension
        static final Shop SHOP = new Shop(Engine.POSTGRESQL);

        OnPostgres() {
            super(
                    SHOP,
                    "create collation any_case (provider = icu, locale = 'und-u-ks-level2', deterministic = false)",
                    "create table label (name varchar(10) collate any_case primary key, cents int)",
                    "create function sell() returns trigger language plpgsql as $$ begin " + SELL
                            + "; return new; end $$",
                    "create trigger sell after insert on scan for each row execute function sell()");
        }
    }

    @Nested
    @Tag("server")
    class OnMariaDb extends Steps {
        @RegisterExtension
        static final Shop SHOP = new Shop(Engine.MARIADB);

        OnMariaDb() {
            super(
                    SHOP,
                    "create table label (name varchar(10) primary key, cents int)",
                    "create trigger sell after insert on scan for each row " + SELL);
        }
    }

    private static final String SELL = "update sale set product = product + 1";

    /** Public, since H2 loads it. */
    public static class Sell implements org.h2.api.Trigger {
        @Override
        public void fire(Connection connection, Object[] before, Object[] after) throws SQLException {
            connection.prepareStatement(SELL).executeUpdate();
        }
    }

    abstract static class Steps {
        private static final long SEED = Long.getLong("seed", 20);
        private static final int STEPS = Cases.of(10_000);

        private final Random random = new Random(SEED);
        private final Shop shop;
        private final String[] schema;
        private int lastRun;
        private int hitsWithRows;

        Steps(Shop shop, String... schema) {
            this.shop = shop;
            this.schema = schema;
        }

        private int id() {
            return 1 + random.nextInt(5);
        }

        private int maker() {
            return 1 + random.nextInt(2);
        }

        private int cents() {
            return random.nextInt(50);
        }

        private String sku() {
            return "" + (char) ('A' + random.nextInt(6));
        }

        private String name() {
            return List.of("red", "Red", "RED", "blue", "Blue").get(random.nextInt(5));
        }

        private final List<Supplier<Query>> reads = List.of(
                () -> product(id()),
                () -> query("select id, cents from product where id in (?, ?)", maker(), id()),
                () -> query("select id, cents from product where sku = ?", sku()),
                () -> query("select cents from product where sku = ?", sku()),
                () -> query("select id from product where id = ? or cents < 20", id()),
                () -> query("select id from product where id = ? and cents > 5 or cents < 20", id()),
                () -> query("select cents from product where id = ? and cents < 25", id()),
                () -> query("select count(*) from product where id = ?", id()),
                () -> query(
                        "select p.cents, m.name from product p join maker m on m.id = p.maker where p.id = ?", id()),
                () -> query("select b.id from category a join category b on b.parent = a.id where a.id = ?", maker()),
                () -> query("select product from review where id = ?", id()),
                () -> query("select parent from category where id = ?", id()),
                () -> query("select cents from cheap where id = ?", id()),
                () -> query("select cents from label where name = ?", name()),
                () -> query("select product from sale where id = ?", 1),
                () -> query("select count(*) from wish where id = ?", maker()),
                () -> all("cheapest"),
                () -> all("maker"),
                () -> all("review"));

        private final List<Supplier<Query>> writes = List.of(
                () -> query("insert into product values (?, ?, ?, ?)", id(), sku(), cents(), maker()),
                () -> query("insert into product select ?, null, ?, min(id) from maker", id(), cents()),
                () -> query("update product set cents = ? where id = ?", cents(), id()),
                () -> query("update product set sku = ? where id = ?", sku(), id()),
                () -> query("update product set id = ? where id = ?", id(), id()),
                () -> query("delete from product where id = ?", id()),
                () -> query("update product set cents = ? where sku = ?", cents(), sku()),
                () -> query("update product set cents = ? where id = ? or maker = ?", cents(), id(), maker()),
                () -> query("update maker set name = ? where id = ?", name(), maker()),
                () -> query("update product set id = 6 - id where id = ?", id()),
                () -> random.nextInt(4) == 0
                        ? query("delete from maker where id = ?", maker())
                        : query("insert into maker values (?, 'new', null)", maker()),
                () -> query(
                        "update review set product = coalesce(product, (select max(id) from product)) where id in (?, ?, ?)",
                        id(),
                        id(),
                        id()),
                () -> random.nextInt(4) == 0
                        ? query("delete from category where id = ?", 2)
                        : query("insert into category values (?, ?)", id(), maker()),
                () -> random.nextInt(4) == 0
                        ? query("delete from label where name = ?", name())
                        : query("insert into label values (?, ?)", name(), cents()),
                () -> query("update label set cents = ? where name = ?", cents(), name()),
                () -> query("insert into scan values (?)", id()),
                // No write flushes all rows of this table, which would hide a count that depends on its row alone.
                () -> query(
                        random.nextBoolean() ? "insert into wish values (?)" : "delete from wish where id = ?",
                        maker()));

        @Test
        void everyAnswerIsTheDatabasesOwn() {
            shop.ddl("create table scan (id int)", "create table wish (id int primary key)");
            shop.ddl(schema);
            shop.write("insert into review values (3, 1, 1), (4, 2, 1), (5, 2, 1)");
            for (int i = 0; i < STEPS; i++) {
                try {
                    step(0);
                } catch (DataIntegrityViolationException refused) {
                    read(reads.get(0).get());
                }
            }
            assertThat(hitsWithRows).isGreaterThan(STEPS / 5);
        }

        private void step(int depth) {
            int kind = random.nextInt(100);
            if (kind < 2 + 8 * depth && depth < 2) {
                transaction(depth + 1);
            } else if (kind < (depth == 0 ? 10 : 30)) {
                Query write = writes.get(random.nextInt(writes.size())).get();
                shop.write(write.sql(), write.values().toArray());
            } else {
                Query query = reads.get(random.nextInt(reads.size())).get();
                if (depth > 0 && random.nextBoolean()) {
                    CompletableFuture.runAsync(() -> read(query), task -> new Thread(task).start())
                            .join();
                } else {
                    read(query);
                }
            }
        }

        /** The inner one is a savepoint. */
        private void transaction(int depth) {
            TransactionTemplate template = shop.transaction();
            template.setPropagationBehavior(TransactionDefinition.PROPAGATION_NESTED);
            template.executeWithoutResult(status -> {
                for (int i = 0; i < 12; i++) {
                    step(depth);
                }
                if (random.nextInt(3) == 0) {
                    status.setRollbackOnly();
                }
            });
        }

        private void read(Query query) {
            Queries.Answer answer = shop.ask(query);
            assertThat(answer.rows())
                    .as("%s with seed %d", query, SEED)
                    .isEqualTo(Queries.rows(shop.jdbc(), query.sql(), query.values()));
            hitsWithRows += answer.run() <= lastRun && !answer.rows().isEmpty() ? 1 : 0;
            lastRun = Math.max(lastRun, answer.run());
        }
    }
}
