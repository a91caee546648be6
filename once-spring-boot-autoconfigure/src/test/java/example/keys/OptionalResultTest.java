package example.keys;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceFlush;
import dev.once.spring.annotation.FaultReporter;
import dev.once.spring.expression.ExpressionChecker;
import example.support.Apps;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.util.ClassUtils;

public class OptionalResultTest {

    public record User(String login) {}

    public static class Users {

        private final Map<String, User> saved = new HashMap<>();

        public void add(String login) {
            saved.put(login, new User(login));
        }

        @Once(unless = "#result == null")
        public Optional<User> find(String login) {
            return Optional.ofNullable(saved.get(login));
        }

        @Once(unless = "#result == null")
        public CompletableFuture<Optional<User>> findLater(String login) {
            return CompletableFuture.completedFuture(Optional.ofNullable(saved.get(login)));
        }

        @OnceFlush(method = "find", key = "#result?.login")
        public Optional<User> remove(String login) {
            return Optional.ofNullable(saved.remove(login));
        }

        @Once
        public Object greeting(Optional<String> login) {
            return new Object();
        }

        @OnceFlush(method = "greeting", key = "#result")
        public Optional<String> rename(String login) {
            return Optional.of(login);
        }

        public static boolean isMissing(Optional<User> user) {
            return user.isEmpty();
        }
    }

    static class Lists {

        @Once(unless = "#result.isEmpty()")
        public Optional<List<String>> names() {
            return Optional.empty();
        }
    }

    @Test
    void emptyOptionalIsNullToUnless() {
        Apps.with(Users.class).run(context -> {
            Users users = context.getBean(Users.class);
            assertThat(List.of(users.find("ann"), users.findLater("ann").join()))
                    .containsOnly(Optional.empty());
            users.add("ann");

            assertThat(users.find("ann")).isPresent().isSameAs(users.find("ann"));
            assertThat(users.findLater("ann").join()).isPresent();
        });
    }

    @Test
    void flushKeyReadsWhatTheOptionalHolds() {
        Apps.with(Users.class).run(context -> {
            Users users = context.getBean(Users.class);
            List.of("ann", "bob").forEach(users::add);
            users.find("ann");
            Optional<User> bob = users.find("bob");
            users.remove("ann");

            assertThat(users.find("ann")).isEmpty();
            assertThat(users.find("bob")).isSameAs(bob);
        });
    }

    @Test
    void flushByAnOptionalResultReachesAnOptionalKey() {
        Apps.with(Users.class).run(context -> {
            Users users = context.getBean(Users.class);
            Object before = users.greeting(Optional.of("ann"));
            users.rename("ann");

            assertThat(users.greeting(Optional.of("ann"))).isNotSameAs(before);
        });
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', quoteCharacter = '"', textBlock = """
            #result == null;                                                true;  false
            #result?.login;                                                 null;  ann
            #result != null && #result.login == 'ann';                      false; true
            #result.isEmpty();                                              true;  false
            #result?.isEmpty();                                             true;  false
            #result != null && #result.isEmpty();                           true;  false
            #result != null && !#result.present;                            true;  false
            #result == null || #result.get().login == 'bob';                true;  false
            #result.empty;                                                  true;  false
            !#result.present;                                               true;  false
            #result.orElse(null)?.login;                                    null;  ann
            #result == null || !#result.isPresent();                        true;  false
            #result.isPresent() ? #result.get().login + '#result' : 'none'; none;  ann#result
            #result == T(java.util.Optional).empty();                       true;  false
            T(java.util.Optional).ofNullable(#result).isEmpty();            true;  false
            T(example.keys.OptionalResultTest.Users).isMissing(#result);    true;  false
            """)
    void resultIsTheValueExceptWhereItIsUsedAsAnOptional(String text, String ifEmpty, String ifPresent) {
        var expression = new ExpressionChecker(new DefaultListableBeanFactory())
                .parse(
                        "unless",
                        text,
                        ClassUtils.getMethod(Users.class, "find", String.class),
                        true,
                        new FaultReporter(new ArrayList<>(), "find"));

        assertThat(List.of(Optional.empty(), Optional.of(new User("ann"))))
                .map(result -> String.valueOf(expression.value(null, null, new Object[1], result)))
                .containsExactly(ifEmpty, ifPresent);
        assertThat(expression.usesResult()).isTrue();
    }

    @Test
    @ExtendWith(OutputCaptureExtension.class)
    void isEmptyThatCouldMeanEitherWarns(CapturedOutput output) {
        Apps.with(Users.class, Lists.class)
                .run(context -> assertThat(output.getAll())
                        .containsOnlyOnce("asks whether the Optional is empty")
                        .contains("lists.names", "#result.get().isEmpty()"));
    }
}
