package dev.once.sample;

import java.math.BigDecimal;
import java.util.Optional;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;

/** The products and their past sales. */
@Repository
class Products {

    record Product(String name, BigDecimal listPrice) {}

    private final JdbcClient jdbc;

    Products(JdbcClient jdbc) {
        this.jdbc = jdbc;
    }

    Optional<Product> find(String sku) {
        return jdbc.sql("SELECT name, list_price FROM product WHERE sku = ?")
                .param(sku)
                .query((row, number) -> new Product(row.getString("name"), row.getBigDecimal("list_price")))
                .optional();
    }

    /** The costly part of a quote: it reads every sale of the product, and weighs each by its quantity. */
    int averageDiscountPercent(String sku) {
        return jdbc.sql("SELECT COALESCE(ROUND(1.0 * SUM(quantity * discount_percent) / SUM(quantity)), 0)"
                        + " FROM sale WHERE sku = ?")
                .param(sku)
                .query(Integer.class)
                .single();
    }

    boolean setListPrice(String sku, BigDecimal listPrice) {
        return jdbc.sql("UPDATE product SET list_price = ? WHERE sku = ?")
                        .params(listPrice, sku)
                        .update()
                > 0;
    }
}
