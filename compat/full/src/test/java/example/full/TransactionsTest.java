package example.full;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionTemplate;

class TransactionsTest {

    private final Stock stock = Node.SHARED.bean(Stock.class);
    private final TransactionTemplate transactions = Node.SHARED.bean(TransactionTemplate.class);

    @Test
    void nobodyElseSeesUncommittedData() {
        transactions.executeWithoutResult(transaction -> {
            stock.add("rolled-back");
            assertThat(stock.count("rolled-back")).isOne();
            assertThat(CompletableFuture.supplyAsync(() -> stock.count("rolled-back"))
                            .join())
                    .isZero();
            transaction.setRollbackOnly();
        });

        assertThat(stock.count("rolled-back")).isZero();
    }

    @Test
    void resultIsStoredOnCommit() {
        transactions.executeWithoutResult(transaction -> stock.count("committed"));
        Node.SHARED.bean(JdbcTemplate.class).update("insert into stock values ('committed')");
        assertThat(stock.count("committed")).isZero();

        stock.add("committed");

        assertThat(stock.count("committed")).isEqualTo(2);
    }

    @Test
    void transactionScopeLastsUntilItEndsOrRollsBackToASavepoint() {
        Quotes quotes = Node.SHARED.bean(Quotes.class);
        UUID last = transactions.execute(transaction -> {
            Object savepoint = transaction.createSavepoint();
            UUID first = quotes.perTransaction();
            assertThat(quotes.perTransaction()).isEqualTo(first);
            transaction.rollbackToSavepoint(savepoint);
            assertThat(quotes.perTransaction()).isNotEqualTo(first);
            return quotes.perTransaction();
        });

        UUID next = transactions.execute(transaction -> quotes.perTransaction());
        assertThat(next).isNotEqualTo(last);
    }
}
