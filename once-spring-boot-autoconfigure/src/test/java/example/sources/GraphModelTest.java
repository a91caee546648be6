package example.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.OnceCache;
import dev.once.core.control.DefaultOnceCache;
import dev.once.core.store.MethodGroup;
import example.support.Apps;
import example.support.Database;
import example.support.OnceTicker;
import example.support.Task;
import example.support.Users;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.Tag;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.userdetails.User;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationToken;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionDefinition;

/**
 * Random graphs of memoized calls over a real database. Every answer is the one that the program gives without a cache,
 * and a result that no flush reached is not made again.
 */
@Tag("model")
class GraphModelTest {
    private static final int NODES = 10;

    /** Two differ in their name, two only in a field, and two only in a claim. */
    private static final List<List<String>> USERS = List.of(
            List.of("ann", "bob"),
            List.of("admin of acme", "admin of zeta"),
            List.of("token of acme", "token of zeta"));

    private static final class Admin extends User {
        final String company;

        Admin(String company) {
            super("admin", UUID.randomUUID().toString(), List.of());
            this.company = company;
        }
    }

    /** A new sign-in each time. */
    private static Authentication signIn(String user) {
        if (user.startsWith("admin")) {
            return UsernamePasswordAuthenticationToken.authenticated(new Admin(user), null, List.of());
        }
        String id = UUID.randomUUID().toString();
        return user.startsWith("token")
                ? new JwtAuthenticationToken(
                        Jwt.withTokenValue(id)
                                .header("alg", "none")
                                .subject("admin")
                                .jti(id)
                                .claim("tenant", user)
                                .build(),
                        List.of())
                : Users.named(user);
    }

    private static String currentUser() {
        Object principal =
                SecurityContextHolder.getContext().getAuthentication().getPrincipal();
        if (principal instanceof Admin admin) {
            return admin.company;
        }
        return principal instanceof Jwt token ? token.getClaimAsString("tenant") : principal.toString();
    }

    /** {@code uses} has a bit for each earlier node that the body calls. */
    record Node(String method, int uses, boolean readsUser) {}

    enum Action {
        CALL,
        WRITE,
        BEGIN,
        BEGIN_READ_ONLY,
        COMMIT,
        ROLL_BACK,
        WAIT
    }

    enum FlushKind {
        KEY,
        CALL,
        TAG_ON_WRITER,
        TAG,
        FAMILY,
        PLAIN_TAG,
        METHOD,
        BEAN,
        INSTANCE,
        ALL
    }

    /** {@code elsewhere} is on another thread, and so outside the transaction. */
    record Step(Action action, int node, int user, FlushKind flush, boolean elsewhere) {}

    record Held(int node, int user) {}

    @Provide
    Arbitrary<List<Node>> graphs() {
        Arbitrary<Integer> bits =
                Arbitraries.integers().between(0, (1 << NODES) - 1).withDistribution(RandomDistribution.uniform());
        return Combinators.combine(
                        Arbitraries.of(Graph.METHODS),
                        bits,
                        bits,
                        Arbitraries.of(true, false, false, false, false, false))
                .as((method, some, more, readsUser) -> new Node(method, some & more, readsUser))
                .list()
                .ofSize(NODES);
    }

    @Provide
    Arbitrary<List<Step>> steps() {
        Arbitrary<Action> actions = Arbitraries.oneOf(
                Arbitraries.just(Action.CALL), Arbitraries.of(Action.CALL, Action.WRITE), Arbitraries.of(Action.class));
        Arbitrary<FlushKind> flushes = Arbitraries.oneOf(
                Arbitraries.of(FlushKind.KEY, FlushKind.CALL, FlushKind.TAG, FlushKind.TAG_ON_WRITER),
                Arbitraries.of(FlushKind.class));
        return Combinators.combine(
                        actions,
                        Arbitraries.integers().between(0, NODES - 1),
                        Arbitraries.of(0, 1),
                        flushes,
                        Arbitraries.of(true, false, false))
                .as(Step::new)
                .list()
                .ofSize(120);
    }

    @Property(seed = "20261223", shrinking = ShrinkingMode.OFF)
    void cachedProgramAgreesWithTheUncachedOneAndKeepsWhatNoFlushReached(
            @ForAll("graphs") List<Node> nodes, @ForAll("steps") List<Step> steps) throws Exception {
        try (var context = Apps.start(Map.of(), Database.class, OnceTicker.class, Graph.class)) {
            Program program = new Program(context, nodes);
            try {
                for (Step step : steps) {
                    program.take(step);
                }
            } finally {
                program.end(false);
            }
        }
    }

    private static final class Program {
        private final ConfigurableApplicationContext context;
        private final List<Node> nodes;

        /** One pair to a program, so that each of its users calls often enough to hit. */
        private final List<String> users;

        private final Graph graph;
        private final DefaultOnceCache cache;
        private final JdbcTemplate jdbc;
        private final PlatformTransactionManager manager;
        private final Set<Held> held = new HashSet<>();
        private final Set<Integer> locked = new HashSet<>();
        private final List<IntPredicate> repeats = new ArrayList<>();
        private TransactionStatus transaction;
        private int runs;
        private int version;

        Program(ConfigurableApplicationContext context, List<Node> nodes) {
            this.context = context;
            this.nodes = nodes;
            users = USERS.get(nodes.stream().mapToInt(Node::uses).sum() % USERS.size());
            graph = context.getBean(Graph.class);
            cache = (DefaultOnceCache) context.getBean(OnceCache.class);
            jdbc = context.getBean(JdbcTemplate.class);
            manager = context.getBean(PlatformTransactionManager.class);
            jdbc.execute("create table node (id int primary key, version int) as select x, 0 from system_range(0, "
                    + (NODES - 1) + ")");
        }

        void take(Step step) throws Exception {
            boolean inside = transaction != null && !step.elsewhere();
            Runnable work = switch (step.action()) {
                case CALL -> () -> Users.as(signIn(users.get(step.user())), () -> check(step, inside));
                case WRITE -> () -> write(step, inside);
                case BEGIN, BEGIN_READ_ONLY -> () -> begin(step.action() == Action.BEGIN_READ_ONLY);
                case COMMIT, ROLL_BACK -> () -> end(step.action() == Action.COMMIT);
                case WAIT -> () -> context.getBean(OnceTicker.class).advance("40s");
            };
            if (step.elsewhere() && (step.action() == Action.CALL || step.action() == Action.WRITE)) {
                Task.start(Executors.callable(work)).get();
            } else {
                work.run();
            }
        }

        private Object check(Step step, boolean inside) {
            List<String> unvaried = unvaried();
            int before = runs;
            Map<Integer, Integer> versions = new HashMap<>();
            jdbc.query("select id, version from node", row -> {
                versions.put(row.getInt(1), row.getInt(2));
            });
            assertThat(cached(step.node(), versions)).as("%s", step).isEqualTo(uncached(step.node(), versions));
            Held call = new Held(step.node(), step.user());
            if (!inside && held.contains(call)) {
                assertThat(runs).as("runs of %s, which no flush reached", step).isEqualTo(before);
            }
            // A method that is found to vary starts anew.
            List<String> learned = unvaried.stream()
                    .filter(method -> !unvaried().contains(method))
                    .toList();
            held.removeIf(each -> learned.contains(method(each.node())));
            return !inside && !Graph.EVICTING.contains(method(step.node())) && held.add(call);
        }

        private List<String> unvaried() {
            return cache.catalog()
                    .methods("graph")
                    .filter(method -> method.learned().isEmpty())
                    .map(MethodGroup::name)
                    .toList();
        }

        private Graph.Made cached(int node, Map<Integer, Integer> versions) {
            return Graph.call(graph, method(node), node, () -> {
                runs++;
                return make(node, versions, each -> cached(each, versions));
            });
        }

        private Graph.Made uncached(int node, Map<Integer, Integer> versions) {
            return make(node, versions, each -> uncached(each, versions));
        }

        private Graph.Made make(int node, Map<Integer, Integer> versions, IntFunction<Graph.Made> call) {
            String user = nodes.get(node).readsUser() ? currentUser() : "";
            return new Graph.Made(
                    node,
                    node + "v" + versions.get(node) + user
                            + used(node).mapToObj(call).map(Graph.Made::text).toList());
        }

        private void write(Step step, boolean inside) {
            int node = step.node();
            if (inside ? transaction.isReadOnly() : locked.contains(node)) {
                return;
            }
            jdbc.update("update node set version = ? where id = ?", ++version, node);
            flush(step.flush(), node);
            IntPredicate named = switch (step.flush()) {
                case KEY, CALL, TAG_ON_WRITER, TAG -> each -> each == node;
                case PLAIN_TAG, METHOD -> each -> method(each).equals(method(node));
                default -> each -> true;
            };
            drop(named);
            if (inside) {
                locked.add(node);
                repeats.add(named);
            }
        }

        private void flush(FlushKind kind, int node) {
            switch (kind) {
                case KEY -> graph.flushKey(node);
                case CALL -> cache.forgetCall(graph, method(node), node, null);
                case TAG_ON_WRITER -> graph.flushTag(node);
                case TAG -> cache.flushTag("node:" + node);
                case FAMILY -> cache.flushTag("node:*");
                case PLAIN_TAG -> cache.flushTag(method(node));
                case METHOD -> cache.flush("graph", method(node));
                case BEAN -> cache.flush("graph");
                case INSTANCE -> cache.forget(graph);
                default -> cache.flush();
            }
        }

        private void drop(IntPredicate named) {
            held.removeIf(each -> reaches(named, each.node()));
        }

        private boolean reaches(IntPredicate named, int node) {
            return named.test(node) || used(node).anyMatch(each -> reaches(named, each));
        }

        private IntStream used(int node) {
            return IntStream.range(0, node).filter(each -> (nodes.get(node).uses() >> each & 1) == 1);
        }

        private String method(int node) {
            return nodes.get(node).method();
        }

        private void begin(boolean readOnly) {
            if (transaction == null) {
                DefaultTransactionDefinition definition = new DefaultTransactionDefinition();
                definition.setReadOnly(readOnly);
                transaction = manager.getTransaction(definition);
            }
        }

        void end(boolean commit) {
            if (transaction != null && commit) {
                manager.commit(transaction);
            } else if (transaction != null) {
                manager.rollback(transaction);
            }
            transaction = null;
            repeats.forEach(this::drop);
            repeats.clear();
            locked.clear();
        }
    }
}
