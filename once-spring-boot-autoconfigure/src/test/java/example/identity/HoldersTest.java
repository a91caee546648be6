package example.identity;

import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

import example.support.Apps;
import example.support.Users;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.security.core.context.TransientSecurityContext;
import org.springframework.util.SerializationUtils;
import reactor.core.publisher.Hooks;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Where Once cannot be sure that it would have seen a read of the user, it counts one. */
@ExtendWith(OutputCaptureExtension.class)
class HoldersTest {

    private static final Mono<String> REACTIVE_USER = ReactiveSecurityContextHolder.getContext()
            .map(held -> held.getAuthentication().getName())
            .defaultIfEmpty("nobody");

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Pages.class);
    private final Pages pages = context.getBean(Pages.class);

    @AfterEach
    void close() {
        context.close();
        Hooks.disableAutomaticContextPropagation();
        SecurityContextHolder.setStrategyName(SecurityContextHolder.MODE_THREADLOCAL);
        SecurityContextHolder.clearContext();
    }

    /** Prefers the context of the thread's session, if it has one, to the context that was set. */
    static class SessionFirst implements SecurityContextHolderStrategy {
        final ThreadLocal<SecurityContext> session = new ThreadLocal<>();
        private final ThreadLocal<SecurityContext> set = ThreadLocal.withInitial(this::createEmptyContext);

        <T> T inSessionOf(String user, Supplier<T> call) {
            session.set(new SecurityContextImpl(Users.named(user)));
            try {
                return call.get();
            } finally {
                session.remove();
            }
        }

        @Override
        public SecurityContext getContext() {
            return session.get() != null ? session.get() : set.get();
        }

        @Override
        public void setContext(SecurityContext context) {
            set.set(context);
        }

        @Override
        public void clearContext() {
            set.remove();
        }

        @Override
        public SecurityContext createEmptyContext() {
            return new SecurityContextImpl();
        }
    }

    static class CompanyContext extends SecurityContextImpl {
        final String company;

        CompanyContext(String company) {
            super(Users.named("admin"));
            this.company = company;
        }
    }

    private static List<String> forEachUser(Function<String, String> call) {
        return Stream.of("ann", "bob", "ann").map(call).toList();
    }

    private List<String> learnedByEachUser(Supplier<String> body) {
        return forEachUser(user -> as(user, () -> pages.learned(body)));
    }

    @Test
    void holderThatPrefersTheSessionGivesEachUserTheirOwnWithOneWarning(CapturedOutput output) {
        SessionFirst holder = new SessionFirst();
        SecurityContextHolder.setContextHolderStrategy(holder);

        assertThat(forEachUser(user -> holder.inSessionOf(user, () -> pages.learned(Users::current))))
                .containsExactly("1ann", "2bob", "1ann");
        assertThat(output.getAll()).containsOnlyOnce("does not return the context that was set");
    }

    @Test
    void sessionsUserIsNotLeftOnTheThread() {
        SessionFirst holder = new SessionFirst();
        SecurityContextHolder.setContextHolderStrategy(holder);
        holder.inSessionOf("ann", () -> pages.learned(Users::current));

        assertThat(Users.current()).isEqualTo("nobody");
    }

    @Test
    void holderThatCopiesWhatIsSetKeepsItsUser() {
        SecurityContextHolder.setContextHolderStrategy(new SessionFirst() {
            @Override
            public void setContext(SecurityContext context) {
                super.setContext(new SecurityContextImpl(context.getAuthentication()));
            }
        });

        assertThat(learnedByEachUser(Users::current)).containsExactly("1ann", "2bob", "1ann");
    }

    @Test
    void ownHolderThatReturnsWhatWasSetStillShares() {
        SecurityContextHolder.setContextHolderStrategy(new SessionFirst());

        assertThat(learnedByEachUser(() -> "")).containsOnly("1");
    }

    @Test
    void holderThatAllThreadsShareGivesEachUserTheirOwn() {
        SecurityContextHolder.setStrategyName(SecurityContextHolder.MODE_GLOBAL);

        assertThat(learnedByEachUser(Users::current)).containsExactly("1ann", "2bob", "1ann");
    }

    @Test
    void staticHolderIsWatchedBesideAStrategyBean() {
        Apps.with(Pages.class, SessionFirst.class)
                .run(app -> assertThat(forEachUser(
                                user -> as(user, () -> app.getBean(Pages.class).learned(Users::current))))
                        .containsExactly("1ann", "2bob", "1ann"));
    }

    private static String runAsSystem() {
        Authentication caller = SecurityContextHolder.getContext().getAuthentication();
        SecurityContextHolder.setContext(new SecurityContextImpl(Users.named("system")));
        SecurityContextHolder.setContext(new SecurityContextImpl(caller));
        return "";
    }

    @Test
    void readAfterAnInnerRunAsIsCounted() {
        assertThat(learnedByEachUser(() -> pages.shared(HoldersTest::runAsSystem) + Users.current()))
                .containsExactly("1ann", "2bob", "1ann");
    }

    @Test
    void readAfterAnInnerRunAsIsCountedThoughTheBodyPutsItsContextBack() {
        assertThat(learnedByEachUser(() -> {
                    SecurityContext own = SecurityContextHolder.getContext();
                    String text = pages.shared(HoldersTest::runAsSystem) + Users.current();
                    SecurityContextHolder.setContext(own);
                    return text;
                }))
                .containsExactly("1ann", "2bob", "1ann");
    }

    @Test
    void resultThatHoldsTheContextStaysWithItsUser() {
        assertThat(forEachUser(user -> as(
                        user,
                        () -> pages.any(SecurityContextHolder::getContext)
                                .getAuthentication()
                                .getName())))
                .containsExactly("ann", "bob", "ann");
    }

    @Test
    void ownContextCanBeCastAndItsValuesCount() {
        assertThat(Stream.of("acme", "zeta", "acme").map(company -> {
                    SecurityContextHolder.setContext(new CompanyContext(company));
                    return pages.learned(() -> ((CompanyContext) SecurityContextHolder.getContext()).company);
                }))
                .containsExactly("1acme", "2zeta", "1acme");
    }

    @Test
    void transientContextStaysOne() {
        SecurityContextHolder.setContext(new TransientSecurityContext(Users.named("ann")));

        assertThat(pages.<Class<?>>any(() -> SecurityContextHolder.getContext().getClass()))
                .isEqualTo(TransientSecurityContext.class);
    }

    @Test
    void standInCanBeCast() {
        assertThat(learnedByEachUser(() -> ((SecurityContextImpl) SecurityContextHolder.getContext())
                        .getAuthentication()
                        .getName()))
                .containsExactly("1ann", "2bob", "1ann");
    }

    @Test
    void standInComparesAsTheContextDoes() {
        SecurityContext ann = new SecurityContextImpl(Users.named("ann"));

        assertThat(learnedByEachUser(() -> {
                    SecurityContext own = SecurityContextHolder.getContext();
                    return List.of(own.equals(ann), ann.equals(own), own.hashCode() == ann.hashCode())
                            .toString();
                }))
                .containsExactly("1[true, true, true]", "2[false, false, false]", "1[true, true, true]");
    }

    @Test
    void standInIsSerializedAsTheContext() {
        assertThat(learnedByEachUser(() -> {
                    SecurityContext copy = SerializationUtils.clone(SecurityContextHolder.getContext());
                    return copy.getAuthentication().getName() + copy.getClass().getSimpleName();
                }))
                .containsExactly("1annSecurityContextImpl", "2bobSecurityContextImpl", "1annSecurityContextImpl");
    }

    /** Makes a blocking call within a chain that has a user. */
    private static <T> T inChainOf(Mono<? extends SecurityContext> user, Supplier<T> call) {
        Hooks.enableAutomaticContextPropagation();
        return Mono.fromSupplier(call)
                .subscribeOn(Schedulers.boundedElastic())
                .contextWrite(ReactiveSecurityContextHolder.withSecurityContext(user))
                .block();
    }

    private static <T> T inChainOf(String user, Supplier<T> call) {
        return inChainOf(Mono.just(new SecurityContextImpl(Users.named(user))), call);
    }

    @Test
    void blockingReadOfTheChainsUserIsSeen() {
        assertThat(forEachUser(user -> inChainOf(user, () -> pages.learned(REACTIVE_USER::block))))
                .containsExactly("1ann", "2bob", "1ann");
    }

    @Test
    void blockingReadThatFindsNoUserIsSeen() {
        Hooks.enableAutomaticContextPropagation();
        Supplier<String> call = () -> pages.learned(REACTIVE_USER::block);

        assertThat(List.of(call.get(), inChainOf("ann", call), call.get()))
                .containsExactly("1nobody", "2ann", "1nobody");
    }

    @Test
    void blockingOnAnotherPublisherIsNoRead() {
        Mono<String> other = Mono.just("").publishOn(Schedulers.parallel());

        assertThat(forEachUser(user -> inChainOf(user, () -> pages.learned(other::block))))
                .containsOnly("1");
    }

    @Test
    void declaredPrincipalIsTheChainsUser() {
        assertThat(Stream.of("ann", "bob", "ann").map(user -> inChainOf(user, pages::declared)))
                .containsExactly(1, 2, 1);
    }

    @Test
    void chainsUserThatNeedsAWaitSharesWithNobody() {
        assertThat(Stream.of(1, 2).map(any -> inChainOf(Mono.never(), pages::declared)))
                .containsExactly(1, 2);
    }

    @Test
    void userUnderAKeyOfTheApplicationsCounts() {
        Mono<String> name = Mono.deferContextual(
                held -> Mono.just(held.<Authentication>get("user").getName()));

        assertThat(forEachUser(user -> pages.later(name)
                        .contextWrite(held -> held.put("user", Users.named(user)))
                        .block()))
                .containsExactly("1ann", "2bob", "1ann");
    }
}
