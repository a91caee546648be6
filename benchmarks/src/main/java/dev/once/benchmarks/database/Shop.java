package dev.once.benchmarks.database;

import dev.once.Once;
import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceContext;
import java.util.List;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.annotation.Transactional;

/** The service with no cache. Each contender only adds its annotations. */
@SuppressWarnings("NullAway.Init") // Spring fills the fields.
public class Shop {
    /** A product's row. */
    public record Price(long id, String name, int cents) {}

    /** A review's row. */
    public record Rating(long id, String author, int stars) {}

    @Autowired
    private JdbcClient jdbc;

    @PersistenceContext
    private EntityManager entities;

    public Price price(long id) {
        return jdbc.sql("select id, name, cents from product where id = ?")
                .param(id)
                .query((row, number) -> new Price(row.getLong(1), row.getString(2), row.getInt(3)))
                .single();
    }

    public void reprice(long id, int cents) {
        jdbc.sql("update product set cents = ? where id = ?").params(cents, id).update();
    }

    public List<Rating> ratings(long product) {
        return List.copyOf(jdbc.sql("select id, author, stars from review where product = ?")
                .param(product)
                .query((row, number) -> new Rating(row.getLong(1), row.getString(2), row.getInt(3)))
                .list());
    }

    public void rate(long review, int stars) {
        jdbc.sql("update review set stars = ? where id = ?")
                .params(stars, review)
                .update();
    }

    public Product product(long id) {
        return entities.find(Product.class, id);
    }

    @Transactional
    public void editProduct(long id, int cents) {
        entities.find(Product.class, id).cents = cents;
    }

    @Transactional
    public void editReview(long id, int stars) {
        entities.find(Review.class, id).stars = stars;
    }

    /** Its writers know nothing of the cache. */
    public static class WithOnce extends Shop {
        @Once
        @Override
        public Price price(long id) {
            return super.price(id);
        }

        @Once
        @Override
        public List<Rating> ratings(long product) {
            return super.ratings(product);
        }

        @Once
        @Override
        public Product product(long id) {
            return super.product(id);
        }
    }

    /** A write evicts its own product. */
    public static class EvictingByKey extends Shop {
        @Cacheable("byKey")
        @Override
        public Price price(long id) {
            return super.price(id);
        }

        @CacheEvict(cacheNames = "byKey", key = "#p0")
        @Override
        public void reprice(long id, int cents) {
            super.reprice(id, cents);
        }
    }

    /** A write evicts every product. */
    public static class EvictingAll extends Shop {
        @Cacheable("all")
        @Override
        public Price price(long id) {
            return super.price(id);
        }

        @CacheEvict(cacheNames = "all", allEntries = true)
        @Override
        public void reprice(long id, int cents) {
            super.reprice(id, cents);
        }
    }
}
