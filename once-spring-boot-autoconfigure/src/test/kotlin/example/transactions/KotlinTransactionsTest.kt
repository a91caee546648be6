package example.transactions

import dev.once.Once
import dev.once.OnceFlush
import dev.once.autoconfigure.OnceAutoConfiguration
import kotlinx.coroutines.runBlocking
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Test
import org.springframework.context.annotation.AnnotationConfigApplicationContext
import org.springframework.r2dbc.core.DatabaseClient
import org.springframework.r2dbc.core.await
import org.springframework.r2dbc.core.awaitOne
import org.springframework.transaction.ReactiveTransactionManager
import org.springframework.transaction.annotation.Transactional
import org.springframework.transaction.reactive.TransactionalOperator
import org.springframework.transaction.reactive.executeAndAwait

open class KotlinPrices(private val client: DatabaseClient) {

    @Once
    open suspend fun price(): Int =
        client.sql("select cents from price where sku = 'A'").map { row -> row.get(0) as Int }.awaitOne()

    open suspend fun write(cents: Int) = client.sql("update price set cents = $cents where sku = 'A'").await()

    @OnceFlush
    open suspend fun save(cents: Int) = write(cents)
}

open class KotlinOffers(private val prices: KotlinPrices) {

    @Once(transactional = false)
    open suspend fun offer(): Int = prices.price()

    /** Saves, and returns what a caller outside the transaction reads before the commit. */
    @Transactional
    open suspend fun reprice(cents: Int): Int {
        prices.save(cents)
        return runBlocking { prices.price() }
    }
}

class KotlinTransactionsTest {

    private val context = AnnotationConfigApplicationContext(
        ReactiveDatabase::class.java,
        KotlinPrices::class.java,
        KotlinOffers::class.java,
        OnceAutoConfiguration::class.java,
    )
    private val prices = context.getBean(KotlinPrices::class.java)
    private val offers = context.getBean(KotlinOffers::class.java)
    private val operator = TransactionalOperator.create(context.getBean(ReactiveTransactionManager::class.java))

    @AfterEach
    fun close() = context.close()

    @Test
    fun rollbackDropsInnerAndOuterResults() = runBlocking<Unit> {
        val inside = operator.executeAndAwait { transaction ->
            transaction.setRollbackOnly()
            prices.write(11)
            offers.offer()
        }

        assertThat(listOf(inside, offers.offer(), prices.price())).containsExactly(11, 10, 10)
    }

    @Test
    fun commitSharesTheResult() = runBlocking<Unit> {
        operator.executeAndAwait { prices.price() }
        prices.write(11)

        assertThat(prices.price()).isEqualTo(10)
    }

    @Test
    fun flushIsRepeatedAtCommit() = runBlocking<Unit> {
        assertThat(listOf(offers.reprice(11), prices.price())).containsExactly(10, 11)
    }
}
