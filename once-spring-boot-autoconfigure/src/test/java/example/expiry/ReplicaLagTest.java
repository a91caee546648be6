package example.expiry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Body;
import example.support.Database;
import example.support.OnceTicker;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** Results that may have come from a replica which lags by ten seconds. */
class ReplicaLagTest {

    private final ConfigurableApplicationContext context = Apps.start(
            Map.of("once.defaults.replica-lag", "10s"),
            Body.class,
            OnceTicker.class,
            Database.class,
            Rows.class,
            Outer.class);
    private final Rows rows = context.getBean(Rows.class);
    private final Outer outer = context.getBean(Outer.class);
    private final Body body = context.getBean(Body.class);

    static class Rows {
        @Autowired
        Body body;

        @Once(tags = "row:#{#id}")
        public int row(int id) {
            return body.run();
        }
    }

    static class Outer {
        @Once(ttl = "inherit", standalone = true, key = "1")
        public Object standalone(Supplier<?> inner) {
            inner.get();
            return new Object();
        }

        @Once(key = "1")
        public Object plain(Supplier<?> inner) {
            inner.get();
            return new Object();
        }
    }

    @AfterEach
    void close() {
        context.close();
    }

    private void advance(String duration) {
        context.getBean(OnceTicker.class).advance(duration);
    }

    private void assertLasts(Supplier<?> call, String kept, String gone) {
        context.getBean(OnceTicker.class).assertLasts(call, kept, gone);
    }

    @Test
    void resultFromWithinTheLagLastsUntilTheLagHasPassed() {
        context.getBean(OnceCache.class).flushTag("row:1");
        advance("4s");
        assertLasts(() -> rows.row(1), "5s", "1s");
        int settled = rows.row(1);
        advance("1d");
        assertThat(rows.row(1)).isEqualTo(settled);
    }

    @Test
    void lagCountsFromTheLastFlushThatReachesTheResult() {
        for (String tag : List.of("row:1", "row:1", "row:2")) {
            context.getBean(OnceCache.class).flushTag(tag);
            advance("2s");
        }
        assertLasts(() -> outer.plain(() -> rows.row(1)), "5s", "1s");
    }

    @ParameterizedTest
    @ValueSource(strings = {"run", "hit", "bypass"})
    void lagPassesUpToAStandaloneResultThatInherits(String inner) {
        context.getBean(OnceCache.class).flushTag("row:1");
        if (inner.equals("hit")) {
            rows.row(1);
        } else if (inner.equals("bypass")) {
            context.getBean(OnceCache.class).disable("rows");
        }
        advance("4s");
        assertLasts(() -> outer.standalone(() -> rows.row(1)), "5s", "1s");
        Object settled = outer.standalone(null);
        advance("1d");
        assertThat(outer.standalone(null)).isSameAs(settled);
    }

    private int rowInTransactionAfter(String wait) {
        var transaction = new TransactionTemplate(context.getBean(PlatformTransactionManager.class));
        transaction.setReadOnly(true);
        return transaction.execute(status -> {
            advance(wait);
            return rows.row(1);
        });
    }

    @Test
    void lagCountsToTheStartOfTheCallersTransaction() {
        context.getBean(OnceCache.class).flushTag("row:1");
        advance("4s");
        int fromOldSnapshot = rowInTransactionAfter("20s");
        int settled = rowInTransactionAfter("1s");
        assertThat(settled).isNotEqualTo(fromOldSnapshot);
        advance("1d");
        assertThat(rowInTransactionAfter("1s")).isEqualTo(settled);
    }

    @Test
    void lagSparesWhatNoFlushReached() {
        context.getBean(OnceCache.class).flushTag("row:1");
        int other = rows.row(2);
        advance("1d");
        assertThat(rows.row(2)).isEqualTo(other);
    }

    @Test
    void runThatBeganWithinTheLagAndOutlastedItIsNotStored() {
        context.getBean(OnceCache.class).flushTag("row:1");
        body.next(() -> advance("11s"));
        assertThat(rows.row(1)).isNotEqualTo(rows.row(1));
    }
}
