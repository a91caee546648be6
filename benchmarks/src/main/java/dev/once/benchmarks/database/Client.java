package dev.once.benchmarks.database;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** Calls one shop with Zipf keys, and holds every answer against what it has written. All clients draw the same keys. */
final class Client {
    private static final int[] KEYS = zipf(1 << 20);

    private final Application application;
    private final Shop shop;
    private int drawn;

    Client(Application application, Class<? extends Shop> shop) {
        this.application = application;
        this.shop = application.bean(shop);
    }

    private static int[] zipf(int count) {
        double[] cumulative = IntStream.rangeClosed(1, Application.PRODUCTS)
                .mapToDouble(rank -> 1.0 / rank)
                .toArray();
        Arrays.parallelPrefix(cumulative, Double::sum);
        return new SplittableRandom(1)
                .doubles(count, 0, cumulative[cumulative.length - 1])
                .mapToInt(point -> Arrays.binarySearch(cumulative, point))
                .map(found -> found < 0 ? -found - 1 : found)
                .toArray();
    }

    /** So many calls, of which the last is a write. */
    IntSupplier round(int calls, IntConsumer read, IntConsumer write) {
        return () -> {
            for (int i = 1; i < calls; i++) {
                read.accept(draw());
            }
            write.accept(draw());
            return calls;
        };
    }

    int draw() {
        // The length is no multiple of a round's, so the writes fall on other keys in each pass.
        return KEYS[drawn++ & (KEYS.length - 1)];
    }

    void readPrice(int id) {
        Shop.Price price = shop.price(id);
        check(price.id() == id && price.cents() == application.cents[id]);
    }

    void readRatings(int id) {
        List<Shop.Rating> ratings = shop.ratings(id);
        check(ratings.size() == Application.REVIEWS_EACH);
        for (Shop.Rating rating : ratings) {
            checkReview(id, rating.id(), rating.stars());
        }
    }

    void readProduct(int id) {
        Product product = shop.product(id);
        check(product.id == id
                && product.cents == application.cents[id]
                && product.reviews.size() == Application.REVIEWS_EACH);
        for (Review review : product.reviews) {
            checkReview(id, review.id, review.stars);
        }
    }

    void reprice(int id) {
        shop.reprice(id, ++application.cents[id]);
    }

    void editProduct(int id) {
        shop.editProduct(id, ++application.cents[id]);
    }

    void rate(int id) {
        int review = id * Application.REVIEWS_EACH;
        shop.rate(review, ++application.stars[review]);
    }

    void editReview(int id) {
        int review = id * Application.REVIEWS_EACH;
        shop.editReview(review, ++application.stars[review]);
    }

    private void checkReview(int product, long review, int stars) {
        check(review / Application.REVIEWS_EACH == product && stars == application.stars[(int) review]);
    }

    static void check(boolean right) {
        if (!right) {
            throw new IllegalStateException("An answer differs from what the database holds");
        }
    }
}
