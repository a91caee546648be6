package example.sources;

import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import dev.once.Once;
import dev.once.OnceScope;
import dev.once.function.Memo;
import example.support.Apps;
import example.support.Body;
import example.support.Boot;
import example.support.OnceExecutor;
import example.support.OnceTicker;
import example.support.Task;
import example.support.Tenant;
import example.support.Users;
import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpSession;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.TimeZone;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.security.authentication.AnonymousAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.authority.AuthorityUtils;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextImpl;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.annotation.RequestScope;
import org.springframework.web.context.annotation.SessionScope;
import org.springframework.web.context.request.WebRequest;

/** A result that depends on its caller stays with that caller, whatever its method declares. */
@ExtendWith(OutputCaptureExtension.class)
class UsersTest {
    private final ConfigurableApplicationContext context =
            Apps.start(Map.of(), Body.class, Tenant.class, OnceTicker.class, OnceExecutor.class, Pages.class);
    private final Pages pages = context.getBean(Pages.class);
    private final Body body = context.getBean(Body.class);
    private final Tenant tenant = context.getBean(Tenant.class);

    static class Pages {
        @Autowired
        Body body;

        @Autowired
        Tenant tenant;

        @Once(varyBy = "principal")
        public String name() {
            return Users.current();
        }

        @Once(varyBy = "tenant")
        public String company() {
            return tenant.current();
        }

        @Once(key = "0")
        public String header(Supplier<String> text) {
            return body.run() + text.get();
        }

        @Once(
                key = "0",
                sharedAcross = {"principal", "locale", "tenant"})
        public String audited(Supplier<String> text) {
            return body.run() + text.get();
        }

        @Once(key = "0", refreshAfter = "1m")
        public String refreshed(Supplier<String> text) {
            return body.run() + text.get();
        }
    }

    @RequestScope
    static class Visitor {
        @Autowired
        HttpServletRequest request;

        public String name() {
            return request.getParameter("name");
        }
    }

    @SessionScope
    static class Cart {
        @Autowired
        Visitor visitor;

        @Autowired
        HttpSession session;

        @Autowired
        Body body;

        @Once
        public String greeting() {
            return visitor.name();
        }

        @Once
        public int total() {
            session.getId();
            return body.run();
        }
    }

    @RestController
    static class Till {
        @Autowired
        Cart cart;

        @GetMapping("/cart")
        String cart() {
            return cart.greeting() + cart.total();
        }
    }

    static class Badges {
        @Autowired
        Visitor visitor;

        @Autowired
        Body body;

        @Once
        public String badge() {
            return body.run() + visitor.name();
        }

        @Once(sharedAcross = "request")
        public String first() {
            return visitor.name();
        }

        @Once(scope = OnceScope.REQUEST)
        public int visit() {
            return body.run();
        }
    }

    @RestController
    static class Door {
        @Autowired
        Badges badges;

        @Autowired
        Pages pages;

        @Autowired
        HttpServletRequest request;

        @Autowired
        WebRequest webRequest;

        @Autowired
        HttpSession session;

        @GetMapping("/injected")
        String injected() {
            return pages.header(() -> request.getParameter("name"))
                    + pages.refreshed(() -> webRequest.getParameter("name"));
        }

        @GetMapping("/session")
        boolean session() {
            return pages.header(session::getId).endsWith(session.getId());
        }

        @GetMapping("/badge")
        String badge() {
            return badges.badge() + " " + badges.badge() + " " + badges.first();
        }

        @GetMapping("/visit")
        String visit() {
            return pages.header(() -> "/" + badges.visit());
        }
    }

    @AfterEach
    void close() {
        context.close();
        LocaleContextHolder.resetLocaleContext();
    }

    private List<String> asEach(Supplier<String> call, String... users) {
        return Stream.of(users).map(user -> as(user, call)).toList();
    }

    @Test
    void bodyThatReadsTheUserIsKeyedByItWithOneWarning(CapturedOutput output) {
        assertThat(asEach(() -> pages.header(Users::current), "ann", "bob", "ann", "bob"))
                .containsExactly("1ann", "2bob", "1ann", "2bob");
        assertThat(output.getAll())
                .containsOnlyOnce("pages.header depends on")
                .contains("varyBy = \"principal\"", "sharedAcross = \"principal\"")
                .doesNotContain("bob");
    }

    @Test
    void resultMadeFromOneThatVariesByTheUserDoesSoToo() {
        as("ann", pages::name);
        assertThat(asEach(() -> pages.header(pages::name), "ann", "bob", "ann"))
                .containsExactly("1ann", "2bob", "1ann");
    }

    @Test
    void resultMadeFromOneThatVariesByAContributorDoesSoToo() {
        assertThat(Stream.of("acme", "zeta", "acme").map(name -> tenant.as(name, () -> pages.header(pages::company))))
                .containsExactly("1acme", "2zeta", "1acme");
    }

    @Test
    void bodyThatSetsItsOwnTenantIsSharedByCallersWithNone() {
        Supplier<String> call = () -> pages.header(() -> tenant.as("acme", pages::company));
        assertThat(List.of(call.get(), call.get())).containsOnly("1acme");
    }

    @Test
    void runWhoseInnerCallHadNoTenantAnswersOnlyItsCaller() {
        assertThat(List.of(pages.header(pages::company), pages.header(pages::company)))
                .containsExactly("1null", "2null");
    }

    @Test
    void bodyThatReadsTheLocaleOrTimeZoneIsKeyedByBoth() {
        Function<String, String> in = zone -> {
            LocaleContextHolder.setTimeZone(TimeZone.getTimeZone(zone));
            return pages.header(() -> LocaleContextHolder.getTimeZone().getID());
        };
        assertThat(Stream.of("UTC", "CET", "UTC").map(in)).containsExactly("1UTC", "2CET", "1UTC");
        LocaleContextHolder.setLocale(Locale.KOREA);
        assertThat(in.apply("UTC")).isEqualTo("3UTC");
    }

    @Test
    void noUserAndAnAnonymousUserAreTwoValues() {
        Authentication anonymous =
                new AnonymousAuthenticationToken("key", "guest", AuthorityUtils.createAuthorityList("ROLE_ANONYMOUS"));
        Supplier<String> call = () -> pages.header(Users::current);
        assertThat(List.of(call.get(), as(anonymous, call), call.get(), as(anonymous, call)))
                .containsExactly("1nobody", "2guest", "1nobody", "2guest");
    }

    @Test
    void handingTheContextOnIsNoRead() {
        assertThat(asEach(
                        () -> pages.header(() -> SecurityContextHolder.getContext() == null ? "?" : ""), "ann", "bob"))
                .containsOnly("1");
    }

    @Test
    void sharedAcrossKeepsOneResultForAll(CapturedOutput output) {
        assertThat(asEach(() -> pages.audited(() -> Users.current() + pages.name()), "ann", "bob"))
                .containsOnly("1annann");
        assertThat(output.getAll()).doesNotContain("depends on");
    }

    @Test
    void holderIsLeftAsTheBodyLeftIt() {
        SecurityContext other = new SecurityContextImpl(Users.named("bob"));
        as("ann", () -> {
            SecurityContext own = SecurityContextHolder.getContext();
            pages.header(Users::current);
            assertThat(SecurityContextHolder.getContext()).isSameAs(own);
            pages.refreshed(() -> {
                SecurityContextHolder.setContext(other);
                return "";
            });
            return assertThat(SecurityContextHolder.getContext()).isSameAs(other);
        });
    }

    @Test
    void waiterGetsTheResultOnlyIfItsUserIsTheSame() throws Exception {
        Body.Gate gate = body.holdNext();
        Supplier<String> call = () -> pages.header(Users::current);
        Task<String> ann = Task.start(() -> as("ann", call));
        gate.awaitEntered();
        Task<String> annAgain = Task.waiting(() -> as("ann", call));
        Task<String> bob = Task.waiting(() -> as("bob", call));
        gate.open();
        assertThat(List.of(ann.get(), annAgain.get(), bob.get())).containsExactly("1ann", "1ann", "2bob");
    }

    @Test
    void waiterDoesNotGetAnotherUsersFailure() throws Exception {
        Body.Gate gate = body.holdNext();
        Supplier<String> call = () -> pages.header(
                () -> Optional.of(Users.current()).filter("bob"::equals).orElseThrow());
        Task<String> ann = Task.start(() -> as("ann", call));
        gate.awaitEntered();
        Task<String> bob = Task.waiting(() -> as("bob", call));
        gate.open();
        assertThat(ann.failure()).isInstanceOf(NoSuchElementException.class);
        assertThat(bob.get()).isEqualTo("2bob");
    }

    @Test
    void refreshRunsOnTheCallersThreadAndAFailureKeepsTheValue() throws Exception {
        OnceTicker ticker = context.getBean(OnceTicker.class);
        Supplier<String> call = () -> as("ann", () -> pages.refreshed(Users::current));
        call.get();
        ticker.advance("2m");
        assertThat(call.get()).isEqualTo("2ann");
        ticker.advance("2m");
        body.failNext(new IllegalStateException());
        assertThat(call.get()).isEqualTo("2ann");
        assertThat(List.of(body.runs(), context.getBean(OnceExecutor.class).drain()))
                .containsExactly(3, 0);
    }

    @Test
    void backgroundRunThatFirstReadsTheUserReplacesNobodysValue() throws Exception {
        as("ann", () -> pages.refreshed(() -> ""));
        context.getBean(OnceTicker.class).advance("2m");
        as("ann", () -> pages.refreshed(Users::current));
        assertThat(context.getBean(OnceExecutor.class).drain()).isOne();
        assertThat(as("ann", () -> pages.refreshed(Users::current))).isEqualTo("3ann");
    }

    @Test
    void functionLearnsNothingButPassesOnWhatItRead() {
        Supplier<String> function = () -> Memo.once(this, Users::current);
        assertThat(asEach(() -> pages.header(function), "ann", "bob")).containsExactly("1ann", "2ann");
    }

    @Test
    void holderThatAllThreadsShareIsLeftAloneWithAWarning(CapturedOutput output) {
        SecurityContextHolder.setStrategyName(SecurityContextHolder.MODE_GLOBAL);
        try {
            SecurityContext global = SecurityContextHolder.getContext();
            assertThat(pages.header(() -> "" + (SecurityContextHolder.getContext() == global)))
                    .isEqualTo("1true");
            assertThat(output.getAll()).containsOnlyOnce("is not per thread");
        } finally {
            SecurityContextHolder.setStrategyName(SecurityContextHolder.MODE_THREADLOCAL);
        }
    }

    @Test
    void startUpListsTheMethodsThatIgnoreAContributor(CapturedOutput output) {
        Apps.with(Body.class, Tenant.class, Pages.class)
                .run(app -> assertThat(output.getAll())
                        .contains(
                                "cannot see a method read \"tenant\"", "[pages.header, pages.name, pages.refreshed]"));
    }

    @Test
    void runThatUsesItsRequestAnswersOnlyThatRequest(CapturedOutput output) {
        try (Boot app = new Boot(
                WebApplicationType.SERVLET,
                List.of(Body.class, Tenant.class, Visitor.class, Badges.class, Pages.class, Door.class))) {
            assertThat(List.of(
                            app.get("/badge?name=ann"),
                            app.get("/badge?name=bob"),
                            app.get("/visit"),
                            app.get("/visit")))
                    .containsExactly("1ann 1ann ann", "2bob 2bob ann", "3/4", "5/6");
            assertThat(output.getAll())
                    .containsOnlyOnce("badges.badge uses a result or a bean that belongs to one request");
        }
    }

    @Test
    void injectedRequestAndSessionCountAsBeansOfTheRequest() {
        try (Boot app = new Boot(
                WebApplicationType.SERVLET,
                List.of(Body.class, Tenant.class, Visitor.class, Badges.class, Pages.class, Door.class))) {
            assertThat(Stream.of("/injected?name=ann", "/injected?name=bob", "/session", "/session")
                            .map(app::get))
                    .containsExactly("1ann2ann", "3bob4bob", "true", "true");
        }
    }

    @Test
    void endpointShowsWhatAMethodFollowsAndVariesBy() {
        try (Boot app = new Boot(
                WebApplicationType.SERVLET,
                List.of(Body.class, Tenant.class, Pages.class),
                "management.endpoints.web.exposure.include=once")) {
            Pages served = app.context().getBean(Pages.class);
            as("ann", () -> served.header(served::name));
            assertThat(JsonPath.<Map<String, Object>>read(app.get("/actuator/once/pages"), "$.methods.header"))
                    .containsEntry("follows", List.of("pages.name"))
                    .containsEntry("learnedVaryBy", List.of("principal"));
        }
    }

    @Test
    void sessionBeanSharesWhatItMadeFromItsSessionButNotFromARequest() {
        try (Boot app =
                new Boot(WebApplicationType.SERVLET, List.of(Body.class, Visitor.class, Cart.class, Till.class))) {
            HttpResponse<String> first = app.send("GET", "/cart?name=ann", null);
            String cookie =
                    first.headers().firstValue("Set-Cookie").orElseThrow().replaceAll(";.*", "");

            assertThat(List.of(first.body(), app.get("/cart?name=bob", "Cookie", cookie)))
                    .containsExactly("ann1", "bob1");
        }
    }

    /** Runs work on another thread, under the context that Micrometer propagates. */
    private static String propagated(Supplier<String> work) {
        ContextSnapshot snapshot = ContextSnapshotFactory.builder().build().captureAll();
        return CompletableFuture.supplyAsync(work, task -> new Thread(snapshot.wrap(task)).start())
                .join();
    }

    @Test
    void propagatingTheContextIsNoRead() {
        assertThat(asEach(() -> pages.header(() -> propagated(() -> "")), "ann", "bob"))
                .containsExactly("1", "1");
    }

    @Test
    void readOfAPropagatedContextIsSeen() {
        Supplier<String> header = () -> pages.header(() -> propagated(() -> propagated(Users::current)));

        assertThat(header.get()).isEqualTo("1nobody");
        assertThat(asEach(header, "ann", "bob", "ann")).containsExactly("2ann", "3bob", "2ann");
    }

    @Test
    void readAfterAPropagatedTaskOnTheSameThreadIsSeen() {
        Supplier<String> header = () -> pages.header(() -> {
                    ContextSnapshotFactory.builder()
                            .build()
                            .captureAll()
                            .wrap(() -> {})
                            .run();
                    return Users.current();
                })
                + SecurityContextHolder.getContext().getClass().getSimpleName();

        assertThat(asEach(header, "ann", "bob")).containsExactly("1annSecurityContextImpl", "2bobSecurityContextImpl");
    }

    @Test
    void propagatedTaskCannotChangeItsCallersUser() {
        Supplier<String> signIn = () -> {
            SecurityContextHolder.getContext().setAuthentication(Users.named("system"));
            return Users.current();
        };

        assertThat(as("ann", () -> pages.header(() -> propagated(signIn)) + Users.current()))
                .isEqualTo("1systemann");
    }

    @Test
    void runLeavesNoContextForLaterThreadsToShare() throws Exception {
        SecurityContextHolder.setStrategyName(SecurityContextHolder.MODE_INHERITABLETHREADLOCAL);
        try {
            SecurityContextHolder.clearContext();
            pages.header(() -> "");
            Task.start(() -> {
                        SecurityContextHolder.getContext().setAuthentication(Users.named("ann"));
                        return null;
                    })
                    .get();

            assertThat(Task.start(Users::current).get()).isEqualTo("nobody");
        } finally {
            SecurityContextHolder.clearContext();
            SecurityContextHolder.setStrategyName(SecurityContextHolder.MODE_THREADLOCAL);
        }
    }
}
