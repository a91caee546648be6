package example.keys;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import example.support.Gc;
import jakarta.annotation.PostConstruct;
import java.io.Serializable;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.target.HotSwappableTargetSource;
import org.springframework.aop.target.SimpleBeanTargetSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.test.util.AopTestUtils;
import org.springframework.util.SerializationUtils;

class IdentityTest {

    @Scope("prototype")
    static class Twin {

        @Once
        public Object token() {
            return new Object();
        }

        @Once
        public List<Twin> self() {
            return List.of(this);
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Twin;
        }

        @Override
        public int hashCode() {
            return 1;
        }
    }

    @Lazy
    static class Sleeper {

        @Once(tags = "naps")
        public Object nap() {
            return new Object();
        }
    }

    static class Early {

        @Autowired
        Sleeper sleeper;

        boolean memoized;

        @PostConstruct
        void warm() {
            memoized = sleeper.nap() == sleeper.nap();
        }
    }

    interface Source {
        String name();
    }

    static class Named implements Source {

        private final String name;

        Named(String name) {
            this.name = name;
        }

        @Once
        @Override
        public String name() {
            return name + UUID.randomUUID();
        }
    }

    @Test
    void equalInstancesShareAProxyClassAndNoResults() {
        Apps.with(Twin.class).run(context -> {
            Twin first = context.getBean(Twin.class);
            Twin second = context.getBean(Twin.class);

            assertThat(first.getClass()).isSameAs(second.getClass());
            assertThat(first.token()).isSameAs(first.token()).isNotSameAs(second.token());
            assertThat(Apps.counts(context, "twin", "token")).containsExactly(1L, 2L, 0L, 0L);
        });
    }

    @Test
    void forgetTakesTheProxyOrItsTargetAndSparesOtherInstances() {
        Apps.with(Twin.class).run(context -> {
            OnceCache cache = context.getBean(OnceCache.class);
            Twin first = context.getBean(Twin.class);
            Twin second = context.getBean(Twin.class);
            Object kept = second.token();

            first.token();
            assertThat(cache.forget(first)).isEqualTo(1);
            first.token();
            assertThat(cache.forget(AopTestUtils.getTargetObject(first))).isEqualTo(1);
            assertThat(cache.forget("a stranger")).isZero();
            assertThat(second.token()).isSameAs(kept);
        });
    }

    @Test
    void resultsDieWithTheirInstanceEvenIfTheyPointBackAtIt() {
        Apps.with(Twin.class).run(context -> {
            List<WeakReference<Object>> results = Stream.generate(() -> new WeakReference<Object>(
                            context.getBean(Twin.class).self()))
                    .limit(20)
                    .toList();

            Gc.until(() -> results.stream().allMatch(result -> result.refersTo(null)));
            assertThat(context.getBean(OnceCache.class).count()).isZero();
        });
    }

    @Test
    void lazyBeanHasItsNamesBeforeItIsMade() {
        Apps.with(Sleeper.class).run(context -> {
            OnceCache cache = context.getBean(OnceCache.class);
            cache.disable("sleeper");

            assertThat(cache.flush("sleeper", "nap") + cache.flushTag("naps")).isZero();
            assertThat(context.getBeanFactory().containsSingleton("sleeper")).isFalse();
            Sleeper sleeper = context.getBean(Sleeper.class);
            assertThat(sleeper.nap()).isNotSameAs(sleeper.nap());
        });
    }

    @Test
    void adviceIsInPlaceForAnotherBeansPostConstruct() {
        Apps.with(Early.class, Sleeper.class)
                .run(context ->
                        assertThat(context.getBean(Early.class).memoized).isTrue());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void resultsFollowATargetThatIsSwapped(boolean subclass) {
        Named blue = new Named("blue");
        HotSwappableTargetSource targets = new HotSwappableTargetSource(blue);
        ProxyFactory factory = new ProxyFactory(Source.class, targets);
        factory.setProxyTargetClass(subclass);
        Apps.with()
                .withBean("source", Source.class, () -> (Source) factory.getProxy())
                .run(context -> {
                    Source source = context.getBean(Source.class);
                    String first = source.name();
                    targets.swap(new Named("green"));

                    assertThat(source.name()).startsWith("green").isEqualTo(source.name());
                    targets.swap(blue);
                    assertThat(source.name()).isEqualTo(first);
                    assertThat(Apps.counts(context, "source", "name")).containsExactly(2L, 2L, 0L, 0L);
                    context.getBean(OnceCache.class).forget(source);
                    assertThat(source.name()).startsWith("blue").isNotEqualTo(first);
                });
    }

    @Test
    void proxyInFrontOfAMemoizedBeanDoesNotAdviseItAgain() {
        SimpleBeanTargetSource targets = new SimpleBeanTargetSource();
        targets.setTargetBeanName("named");
        Apps.with()
                .withBean("named", Named.class, () -> new Named("n"))
                .withInitializer(context -> targets.setBeanFactory(context.getBeanFactory()))
                .withBean("front", Source.class, () -> ProxyFactory.getProxy(Source.class, targets))
                .run(context -> {
                    Source front = context.getBean("front", Source.class);
                    String first = front.name();

                    assertThat(front.name()).isEqualTo(first);
                    assertThat(context.getBean(OnceCache.class).flush("named")).isEqualTo(1);
                    assertThat(front.name()).isNotEqualTo(first);
                });
    }

    @Test
    void twoBeansOfOneClassHaveTheirOwnNames() {
        Apps.with()
                .withBean("left", Named.class, "l")
                .withBean("right", Named.class, "r")
                .run(context -> {
                    context.getBean(OnceCache.class).disable("left");
                    Source left = context.getBean("left", Source.class);
                    Source right = context.getBean("right", Source.class);

                    assertThat(left.name()).isNotEqualTo(left.name());
                    assertThat(right.name()).isEqualTo(right.name());
                });
    }

    @Scope("prototype")
    static class Basket implements Serializable {

        @Once
        public Object token() {
            return new Object();
        }
    }

    @Test
    void beanInAStoredSessionComesBackEmptyAndUnderItsName() {
        Apps.with(Basket.class).run(context -> {
            Basket basket = context.getBean(Basket.class);
            Object token = basket.token();
            Basket restored = (Basket) SerializationUtils.clone((Serializable) basket);

            assertThat(restored.token()).isNotSameAs(token).isSameAs(restored.token());
            assertThat(context.getBean(OnceCache.class).flush("basket")).isEqualTo(2);
            assertThat(basket.token()).isNotSameAs(token);
        });
    }
}
