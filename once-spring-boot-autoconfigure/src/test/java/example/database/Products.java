package example.database;

import static org.jooq.impl.DSL.field;
import static org.jooq.impl.DSL.sum;
import static org.jooq.impl.DSL.table;

import example.database.Libraries.JdbcProducts;
import example.database.Libraries.JpaProduct;
import example.database.Libraries.JpaProducts;
import example.database.Libraries.Product;
import example.database.Libraries.ProductMapper;
import java.util.function.BiConsumer;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.function.IntSupplier;
import org.jooq.DSLContext;
import org.jooq.Field;
import org.jooq.Table;
import org.springframework.data.jdbc.core.JdbcAggregateTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The same reads and writes, each as one library's user would write it. */
record Products(
        IntFunction<Integer> price,
        IntSupplier total,
        BiConsumer<Integer, Integer> add,
        BiConsumer<Integer, Integer> reprice,
        IntConsumer remove) {

    enum Library {
        JDBC_CLIENT,
        SPRING_DATA_JPA,
        SPRING_DATA_JDBC,
        MYBATIS,
        JOOQ
    }

    static Products of(Library library, Shop shop) {
        return switch (library) {
            case JDBC_CLIENT -> of(shop.jdbc());
            case SPRING_DATA_JPA -> of(shop.bean(JpaProducts.class));
            case SPRING_DATA_JDBC -> of(shop.bean(JdbcProducts.class), shop.bean(JdbcAggregateTemplate.class));
            case MYBATIS -> of(shop.bean(ProductMapper.class));
            case JOOQ -> of(shop.bean(DSLContext.class));
        };
    }

    private static Products of(JdbcClient jdbc) {
        return new Products(
                id -> jdbc.sql("select cents from product where id = :id")
                        .param("id", id)
                        .query(Integer.class)
                        .optional()
                        .orElse(null),
                () -> jdbc.sql("select sum(cents) from product")
                        .query(Integer.class)
                        .single(),
                (id, cents) -> jdbc.sql("insert into product values (?, null, ?, 1)")
                        .params(id, cents)
                        .update(),
                (id, cents) -> jdbc.sql("update product set cents = ? where id = ?")
                        .params(cents, id)
                        .update(),
                id -> jdbc.sql("delete from product where id = ?").param(id).update());
    }

    private static Products of(JpaProducts products) {
        BiConsumer<Integer, Integer> save = (id, cents) -> {
            JpaProduct product = new JpaProduct();
            product.id = id;
            product.cents = cents;
            product.maker = 1;
            products.save(product);
        };
        return new Products(
                id -> products.findById(id).map(product -> product.cents).orElse(null),
                () -> products.findAll().stream()
                        .mapToInt(product -> product.cents)
                        .sum(),
                save,
                save,
                products::deleteById);
    }

    private static Products of(JdbcProducts products, JdbcAggregateTemplate template) {
        return new Products(
                id -> products.findById(id).map(Product::cents).orElse(null),
                () -> products.findAll().stream().mapToInt(Product::cents).sum(),
                (id, cents) -> template.insert(new Product(id, null, cents, 1)),
                (id, cents) -> products.save(new Product(id, null, cents, 1)),
                products::deleteById);
    }

    private static Products of(ProductMapper mapper) {
        return new Products(mapper::price, mapper::total, mapper::add, mapper::reprice, mapper::remove);
    }

    private static Products of(DSLContext jooq) {
        Table<?> product = table("product");
        Field<Integer> key = field("id", Integer.class);
        Field<Integer> price = field("cents", Integer.class);
        return new Products(
                id -> jooq.select(price).from(product).where(key.eq(id)).fetchOne(price),
                () -> jooq.select(sum(price))
                        .from(product)
                        .fetchSingle()
                        .value1()
                        .intValue(),
                (id, cents) ->
                        jooq.insertInto(product).set(key, id).set(price, cents).execute(),
                (id, cents) ->
                        jooq.update(product).set(price, cents).where(key.eq(id)).execute(),
                id -> jooq.deleteFrom(product).where(key.eq(id)).execute());
    }
}
