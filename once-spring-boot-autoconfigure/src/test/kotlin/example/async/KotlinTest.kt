package example.async

import dev.once.Once
import dev.once.OnceCache
import dev.once.OnceFlush
import dev.once.autoconfigure.OnceAutoConfiguration
import dev.once.function.Memo
import java.io.IOException
import java.util.concurrent.atomic.AtomicInteger
import kotlinx.coroutines.CompletableDeferred
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.Dispatchers
import kotlinx.coroutines.async
import kotlinx.coroutines.cancelAndJoin
import kotlinx.coroutines.delay
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withContext
import org.assertj.core.api.Assertions.assertThat
import org.junit.jupiter.api.AfterEach
import org.junit.jupiter.api.Test
import org.springframework.context.annotation.AnnotationConfigApplicationContext
import org.springframework.security.authentication.TestingAuthenticationToken
import org.springframework.security.core.context.SecurityContextHolder

private val runs = AtomicInteger()

data class KotlinBasket(val items: MutableList<Int>, val notes: List<String> = buildList { add("gift") })

private fun user() = SecurityContextHolder.getContext().authentication!!.name

private fun asUser(name: String, call: suspend () -> String): String {
    SecurityContextHolder.getContext().authentication = TestingAuthenticationToken(name, "", "USER")
    try {
        return runBlocking { call() }
    } finally {
        SecurityContextHolder.clearContext()
    }
}

open class Coroutines {

    @Once(copy = true)
    open suspend fun basket(): KotlinBasket {
        delay(1)
        return KotlinBasket(mutableListOf(runs.incrementAndGet()))
    }

    @Once
    open suspend fun quote(sku: String): Int {
        delay(1)
        return runs.incrementAndGet()
    }

    @Once(key = "#sku")
    open suspend fun gated(sku: String, gate: CompletableDeferred<String?>): String? {
        runs.incrementAndGet()
        return gate.await()
    }

    @Once(key = "0")
    open suspend fun offer(uses: suspend () -> Int): Int {
        delay(1)
        return uses() * 100 + runs.incrementAndGet()
    }

    @Once(key = "0")
    open suspend fun header(text: suspend () -> String): String {
        delay(1)
        return runs.incrementAndGet().toString() + text()
    }

    @Once
    open fun stock(): Int = runs.incrementAndGet()

    @Once
    open suspend fun effect() {
        runs.incrementAndGet()
    }

    @Once
    open suspend fun attempt(fails: Boolean, suspends: Boolean): Result<Int> {
        if (suspends) delay(1)
        val run = runs.incrementAndGet()
        return if (fails) Result.failure(IOException("failed")) else Result.success(run)
    }

    @Once
    open fun blockingAttempt(fails: Boolean): Result<Int> {
        val run = runs.incrementAndGet()
        return if (fails) Result.failure(IOException("failed")) else Result.success(run)
    }

    @OnceFlush(method = "quote", key = "#sku")
    open suspend fun write(sku: String) = delay(1)
}

class KotlinTest {

    private val context = AnnotationConfigApplicationContext(Coroutines::class.java, OnceAutoConfiguration::class.java)
    private val bean = context.getBean(Coroutines::class.java)

    init {
        runs.set(0)
    }

    @AfterEach
    fun close() = context.close()

    @Test
    fun suspendingFunctionIsMemoizedAndFlushed() = runBlocking<Unit> {
        assertThat(listOf(bean.quote("A"), bean.quote("A"), bean.quote("B"))).containsExactly(1, 1, 2)
        bean.write("A")
        assertThat(listOf(bean.quote("A"), bean.quote("B"))).containsExactly(3, 2)
        assertThat(context.getBean(OnceCache::class.java).forgetCall(bean, "quote", "B")).isOne()
    }

    @Test
    fun resultFollowsACallMadeAfterItsCoroutineResumed() = runBlocking<Unit> {
        repeat(2) { assertThat(bean.offer { bean.quote("A") }).isEqualTo(102) }
        bean.write("A")
        assertThat(bean.offer { bean.quote("A") }).isEqualTo(304)
    }

    @Test
    fun suspendingFunctionGivesCopies() = runBlocking<Unit> {
        repeat(2) { bean.basket().items.clear() }
        assertThat(bean.basket()).isEqualTo(KotlinBasket(mutableListOf(1)))
    }

    @Test
    fun resultFollowsABlockingCallOnAnotherDispatcher() = runBlocking<Unit> {
        suspend fun offer() = bean.offer { withContext(Dispatchers.IO) { bean.stock() } }

        repeat(2) { assertThat(offer()).isEqualTo(102) }
        context.getBean(OnceCache::class.java).flush("coroutines", "stock")
        assertThat(offer()).isEqualTo(304)
    }

    @Test
    fun coroutineThatReadsItsThreadsUserIsKeyedByIt() {
        val headers = listOf("ann", "bob", "ann").map { asUser(it) { bean.header { user() } } }

        assertThat(headers).containsExactly("1ann", "2bob", "1ann")
    }

    @Test
    fun callersOwnReadOfTheUserIsNoPartOfTheRun() {
        val headers = listOf("ann", "bob").map { asUser(it) { bean.header { " for " } + user() } }

        assertThat(headers).containsExactly("1 for ann", "1 for bob")
    }

    @Test
    fun unitIsRemembered() = runBlocking<Unit> {
        repeat(2) { bean.effect() }
        assertThat(runs).hasValue(1)
    }

    @Test
    fun cancelledCallerLeavesTheOthersAndNullIsRemembered() = runBlocking<Unit> {
        val gate = CompletableDeferred<String?>()
        val first = async(start = CoroutineStart.UNDISPATCHED) { bean.gated("A", gate) }
        val second = async(start = CoroutineStart.UNDISPATCHED) { bean.gated("A", gate) }
        first.cancelAndJoin()
        gate.complete(null)

        assertThat(second.await()).isNull()
        assertThat(bean.gated("A", CompletableDeferred())).isNull()
        assertThat(runs).hasValue(1)
    }

    @Test
    fun resultComesBackAsGivenAndAFailedOneIsNotStored() = runBlocking<Unit> {
        for (suspends in listOf(true, false)) {
            runs.set(0)
            repeat(2) { assertThat(bean.attempt(false, suspends).toString()).isEqualTo("Success(1)") }
            repeat(2) { assertThat(bean.attempt(true, suspends).exceptionOrNull()).hasMessage("failed") }
            assertThat(runs).hasValue(3)
        }
    }

    @Test
    fun resultOfABlockingFunctionIsTreatedAlike() {
        repeat(2) { assertThat(bean.blockingAttempt(false).toString()).isEqualTo("Success(1)") }
        repeat(2) { assertThat(bean.blockingAttempt(true).exceptionOrNull()).hasMessage("failed") }

        assertThat(runs).hasValue(3)
        assertThat(context.getBean(OnceCache::class.java).flush("coroutines", "blockingAttempt")).isOne()
    }

    @Test
    fun functionFormKeysOnWhatAKotlinLambdaCaptures() {
        fun quote(sku: String): String = Memo.once(this) { sku + runs.incrementAndGet() }

        assertThat(listOf(quote("A"), quote("A"), quote("B"))).containsExactly("A1", "A1", "B2")
    }

    @Test
    fun functionFormSeesAChangeToACapturedVariable() {
        var sku = "A"
        fun quote(): String = Memo.once(this) { sku + runs.incrementAndGet() }

        assertThat(listOf(quote(), quote())).containsOnly("A1")
        sku = "B"
        assertThat(quote()).isEqualTo("B2")
    }
}
