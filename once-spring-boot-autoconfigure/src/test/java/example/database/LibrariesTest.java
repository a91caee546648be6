package example.database;

import static org.assertj.core.api.Assertions.assertThat;

import example.database.Products.Library;
import example.database.Queries.Answer;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.transaction.support.TransactionTemplate;

/** What holds through every data access library, on every database. */
class LibrariesTest {

    @Nested
    class OnH2 extends Contract {
        @RegisterExtension
        static final Shop SHOP = new Shop(Engine.H2, Libraries.class);

        OnH2() {
            super(SHOP);
        }
    }

    @Nested
    @Tag("server")
    class OnPostgres extends Contract {
        @RegisterExtension
        static final Shop SHOP = new Shop(Engine.POSTGRESQL, Libraries.class);

        OnPostgres() {
            super(SHOP);
        }
    }

    @Nested
    @Tag("server")
    class OnMariaDb extends Contract {
        @RegisterExtension
        static final Shop SHOP = new Shop(Engine.MARIADB, Libraries.class);

        OnMariaDb() {
            super(SHOP);
        }
    }

    abstract static class Contract {
        private final Shop shop;
        private Products products;

        Contract(Shop shop) {
            this.shop = shop;
        }

        private Answer price(int id) {
            return shop.cached("price " + id, () -> products.price().apply(id));
        }

        private Answer total() {
            return shop.cached("total", () -> products.total().getAsInt());
        }

        private Answer priceElsewhere(int id) {
            return CompletableFuture.supplyAsync(() -> price(id), task -> new Thread(task).start())
                    .join();
        }

        @ParameterizedTest
        @EnumSource
        void updateByKeyFlushesItsRowAndTheWholeTable(Library library) {
            products = Products.of(library, shop);
            Answer other = price(2);
            assertThat(price(1)).isEqualTo(price(1));
            assertThat(total()).isEqualTo(total());

            products.reprice().accept(1, 11);

            assertThat(price(1).rows()).isEqualTo("11");
            assertThat(total().rows()).isEqualTo("61");
            assertThat(price(2)).isEqualTo(other);
        }

        @ParameterizedTest
        @EnumSource
        void insertEndsNotFoundAndSparesOtherRows(Library library) {
            products = Products.of(library, shop);
            Answer other = price(2);
            assertThat(price(4)).isEqualTo(price(4));

            products.add().accept(4, 40);

            assertThat(price(4).rows()).isEqualTo("40");
            assertThat(price(2)).isEqualTo(other);
        }

        @ParameterizedTest
        @EnumSource
        void deleteFlushesItsRowAndWhatItCascadesTo(Library library) {
            products = Products.of(library, shop);
            price(1);
            Answer other = price(2);

            assertThat(shop.flushedBy(
                            () -> products.remove().accept(1),
                            Shop.query("select product from review where id = ?", 1),
                            Shop.all("sale")))
                    .containsExactly(0);

            assertThat(price(1).rows()).isEqualTo("null");
            assertThat(price(2)).isEqualTo(other);
        }

        @ParameterizedTest
        @EnumSource
        void cascadeFromAnotherTableFlushes(Library library) {
            products = Products.of(library, shop);
            price(3);
            shop.write("delete from maker where id = ?", 2);
            assertThat(price(3).rows()).isEqualTo("null");
        }

        @ParameterizedTest
        @EnumSource
        void transactionSeesItsWriteAndOthersDoAfterTheCommit(Library library) {
            products = Products.of(library, shop);
            price(1);
            total();
            shop.transaction().executeWithoutResult(status -> {
                products.reprice().accept(1, 11);
                assertThat(price(1).rows()).isEqualTo("11");
                assertThat(total().rows()).isEqualTo("61");
                assertThat(priceElsewhere(1).rows()).isEqualTo("10");
            });
            assertThat(price(1).rows()).isEqualTo("11");
        }

        @ParameterizedTest
        @EnumSource
        void rolledBackWriteLeavesNoResult(Library library) {
            products = Products.of(library, shop);
            shop.transaction().executeWithoutResult(status -> {
                products.reprice().accept(1, 11);
                products.add().accept(4, 40);
                assertThat(price(1).rows() + " " + price(4).rows()).isEqualTo("11 40");
                status.setRollbackOnly();
            });
            assertThat(price(1).rows() + " " + price(4).rows()).isEqualTo("10 null");
        }

        @ParameterizedTest
        @EnumSource
        void readThatTheSessionRepeatsFromMemoryIsCachedAndFlushed(Library library) {
            products = Products.of(library, shop);
            TransactionTemplate reading = shop.transaction();
            reading.setReadOnly(true);
            Answer first = reading.execute(status -> {
                products.price().apply(1);
                return price(1);
            });
            assertThat(price(1)).isEqualTo(first);

            products.reprice().accept(1, 11);

            assertThat(price(1).rows()).isEqualTo("11");
        }
    }
}
