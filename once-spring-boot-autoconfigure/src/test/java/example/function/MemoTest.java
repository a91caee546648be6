package example.function;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.once.OnceCache;
import dev.once.OnceException;
import dev.once.function.Memo;
import example.support.Apps;
import example.support.Fork;
import example.support.Gc;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class MemoTest {

    private static final String BEAN = Invoice.class.getName();
    private static final AtomicInteger RUNS = new AtomicInteger();

    private final OnceCache cache = Memo.cache();

    static class Invoice {

        int total(String currency) {
            return Memo.once(this, () -> RUNS.incrementAndGet() + 0 * Objects.hashCode(currency));
        }

        int ownerless(List<String> lines) {
            return Memo.once(() -> next() + 0 * lines.size());
        }

        int reference() {
            return Memo.once(this::next);
        }

        int anonymous(String currency) {
            return Memo.once(new Supplier<Integer>() {
                @Override
                public Integer get() {
                    return next() + 0 * currency.length();
                }
            });
        }

        int inLambda() {
            return Optional.of(1).map(one -> Memo.once(this, this::next)).orElseThrow();
        }

        int loop() {
            return Memo.once(this, this::loop);
        }

        Object self() {
            return Memo.once(this, () -> List.of(this));
        }

        static int config() {
            return Memo.once(() -> RUNS.incrementAndGet());
        }

        private int next() {
            return RUNS.incrementAndGet();
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Invoice;
        }

        @Override
        public int hashCode() {
            return 1;
        }
    }

    static class Order {

        static int config() {
            return Memo.once(() -> RUNS.incrementAndGet());
        }
    }

    @BeforeEach
    void reset() {
        RUNS.set(0);
    }

    @Test
    void runsOncePerOwnerAndCapturedValues() {
        Invoice first = new Invoice();
        Invoice equal = new Invoice();

        assertThat(List.of(
                        first.total("EUR"),
                        first.total("EUR"),
                        first.total(null),
                        equal.total("EUR"),
                        first.total(null)))
                .containsExactly(1, 1, 2, 3, 2);
    }

    @Test
    void twoCallsOnOneLineDiffer() {
        Supplier<List<Integer>> line = () -> List.of(Memo.once(() -> 1), Memo.once(() -> 2));

        assertThat(List.of(line.get(), line.get())).containsOnly(List.of(1, 2));
    }

    @Test
    void likeNamedStaticMethodsOfTwoClassesDiffer() {
        assertThat(List.of(Invoice.config(), Order.config(), Invoice.config(), Order.config()))
                .containsExactly(1, 2, 1, 2);
    }

    @Test
    void capturedInstanceActsAsOwnerInLambdasReferencesAndAnonymousClasses(CapturedOutput output) {
        Invoice first = new Invoice();
        Invoice equal = new Invoice();
        List<ToLongFunction<Invoice>> forms =
                List.of(each -> each.ownerless(List.of("a")), Invoice::reference, each -> each.anonymous("EUR"));

        for (ToLongFunction<Invoice> form : forms) {
            assertThat(form.applyAsLong(first))
                    .isEqualTo(form.applyAsLong(first))
                    .isNotEqualTo(form.applyAsLong(equal));
        }
        assertThat(first.anonymous("USD")).isEqualTo(7);
        assertThat(cache.forget(first)).isEqualTo(4);
        assertThat(output.getAll()).doesNotContain("identity");
    }

    @Test
    void boundReferenceKeysOnItsReceiverAndCapturesAreSnapshotted() {
        Function<String, String> upper = text -> Memo.once(text::toUpperCase);
        Invoice invoice = new Invoice();
        List<String> lines = new ArrayList<>();

        assertThat(List.of(upper.apply("a"), upper.apply("b"))).containsExactly("A", "B");
        assertThat(upper.apply("a")).isSameAs(upper.apply("a"));
        assertThat(invoice.ownerless(lines)).isEqualTo(1);
        lines.add("a");
        assertThat(invoice.ownerless(lines)).isEqualTo(2);
    }

    @Test
    void captureInAClosedModuleIsAnExceptionThatNamesTheFix() {
        Supplier<?> capturing = Collectors.joining(",").supplier();

        assertThatExceptionOfType(OnceException.class)
                .isThrownBy(() -> Memo.once(capturing))
                .withMessageContainingAll("java.util.stream", "--add-opens");
    }

    @Test
    void callSiteGoesByItsClassAndEnclosingMethod() {
        Invoice invoice = new Invoice();
        invoice.total("EUR");
        invoice.inLambda();

        assertThat(cache.count()).isEqualTo(2);
        assertThat(cache.flush(BEAN, "inLambda")).isEqualTo(1);
        cache.disable(BEAN);
        assertThat(invoice.total("EUR")).isEqualTo(3);
        cache.enable(BEAN);
        assertThat(invoice.total("EUR")).isEqualTo(1);
    }

    @Test
    void cycleNamesTheMethodAndItsCaller() {
        OnceException cycle = catchThrowableOfType(OnceException.class, new Invoice()::loop);

        assertThat(cycle.thrownBy().getMethodName()).isEqualTo("loop");
        assertThat(cycle.thrownBy().getLineNumber()).isPositive();
        assertThat(cycle.calledBy()).isPresent();
    }

    @Test
    void resultThatPointsBackAtItsOwnerLastsUntilItIsForgotten() {
        WeakReference<Invoice> owner = new WeakReference<>(((Supplier<Invoice>) () -> {
                    Invoice invoice = new Invoice();
                    invoice.self();
                    return invoice;
                })
                .get());
        System.gc();

        assertThat(cache.forget(owner.get())).isEqualTo(1);
        Gc.until(() -> owner.refersTo(null));
    }

    @Test
    void contextCoversFunctionsKeepsTheirResultsAndGivesItsSwitchesBack() {
        Invoice invoice = new Invoice();
        invoice.total("EUR");
        Apps.with().run(context -> {
            OnceCache bean = context.getBean(OnceCache.class);
            assertThat(invoice.total("EUR")).isEqualTo(1);
            assertThat(bean.flush(BEAN)).isEqualTo(1);
            bean.disable(BEAN);
            bean.disable();
            assertThat(cache.isEnabled()).isFalse();
        });
        assertThat(cache.isEnabled(BEAN)).isTrue();

        Apps.with()
                .withPropertyValues("once.enabled=false")
                .run(context -> assertThat(Invoice.config()).isNotEqualTo(Invoice.config()));
        assertThat(Invoice.config()).isEqualTo(Invoice.config());
    }

    @Test
    void propertiesReachACallSite() {
        Invoice invoice = new Invoice();
        Apps.with()
                .withPropertyValues("once.beans[" + BEAN + "].methods.total.max-size=2")
                .run(context -> {
                    List.of("A", "B", "C").forEach(invoice::total);
                    assertThat(cache.count()).isEqualTo(2);
                });
        Apps.with()
                .withPropertyValues("once.beans[" + BEAN + "].enabled=false")
                .run(context -> assertThat(invoice.total("A")).isNotEqualTo(invoice.total("A")));
    }

    /** Has nothing on its class path but the library and Caffeine. */
    static class ManyOwners {

        byte[] payload() {
            return Memo.once(this, () -> new byte[256]);
        }

        static long usedAfterRound() throws InterruptedException {
            for (int i = 0; i < 1_000_000; i++) {
                ManyOwners owner = new ManyOwners();
                if (owner.payload() != owner.payload() && i < 1000) {
                    throw new AssertionError("not memoized");
                }
            }
            for (int tries = 0; tries < 100 && Memo.cache().count() > 0; tries++) {
                System.gc();
                Thread.sleep(20);
            }
            System.gc();
            return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
        }

        public static void main(String[] arguments) throws InterruptedException {
            long first = usedAfterRound();
            long growth = usedAfterRound() - first;
            System.out.println("entries=" + Memo.cache().count() + " grew=" + (growth > 2_000_000) + " small="
                    + (first < 16_000_000));
        }
    }

    @Test
    @Tag("fork")
    void millionOwnersLeaveNothingBehindInASmallHeapWithoutSpring() throws Exception {
        assertThat(Fork.run(Fork.classPath(jar -> jar.startsWith("caffeine")), "-Xmx128m", ManyOwners.class.getName())
                        .succeeded())
                .contains("entries=0 grew=false small=true");
    }
}
