package example.transactions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.OnceTicker;
import example.support.Task;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.transaction.support.TransactionTemplate;

class ExpiredPrivateResultTest {

    static class Prices {
        @Autowired
        Body body;

        @Once(ttl = "1m", tags = "price:#{#sku}")
        public int price(String sku) {
            return body.run();
        }
    }

    @Test
    void transactionWhoseOwnResultHasExpiredGetsTheSharedOne() {
        Apps.with(Database.class, OnceTicker.class, Body.class, Prices.class).run(context -> {
            Prices prices = context.getBean(Prices.class);
            TransactionTemplate readOnly = context.getBean(TransactionTemplate.class);
            readOnly.setReadOnly(true);
            Task<Integer> reader = Task.start(() -> readOnly.execute(status -> {
                elsewhere(() -> context.getBean(OnceCache.class).flushTag("price:A"));
                prices.price("A");
                context.getBean(OnceTicker.class).advance("2m");
                elsewhere(() -> prices.price("A"));
                return prices.price("A");
            }));

            assertThat(reader.get()).isEqualTo(2);
        });
    }

    private static void elsewhere(Supplier<?> work) {
        CompletableFuture.supplyAsync(work, task -> new Thread(task).start()).join();
    }
}
