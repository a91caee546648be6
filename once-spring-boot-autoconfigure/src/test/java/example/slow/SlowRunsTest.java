package example.slow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.SlowRun;
import dev.once.core.control.DefaultOnceCache;
import dev.once.function.Memo;
import dev.once.integration.monitoring.endpoint.OnceEndpoint;
import example.slow.plumbing.Relay;
import example.support.Apps;
import example.support.OnceTicker;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.EnableAspectJAutoProxy;
import org.springframework.context.event.EventListener;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

@ExtendWith(OutputCaptureExtension.class)
class SlowRunsTest {

    private final ConfigurableApplicationContext context = Apps.start(
            Map.of("once.slow.ignored-packages", "example.slow.plumbing", "once.slow.context-keys", "requestId,user"),
            OnceTicker.class,
            Heard.class,
            Reports.class,
            Pages.class,
            Timing.class);
    private final Reports reports = context.getBean(Reports.class);
    private final List<SlowRun> events = context.getBean(Heard.class).events;

    static class Heard {

        final List<SlowRun> events = new CopyOnWriteArrayList<>();

        @EventListener
        void on(SlowRun run) {
            events.add(run);
            if (run.duration().toMillis() == 666) {
                throw new IllegalStateException();
            }
        }
    }

    static class Reports {

        @Autowired
        OnceTicker ticker;

        @Once
        public String render(int millis) {
            ticker.advance(millis + "ms");
            return "s3cret";
        }

        @Once(key = "0")
        public CompletableFuture<String> later(CompletableFuture<String> source) {
            return source;
        }
    }

    static class BasePages {

        @Autowired
        Reports reports;

        public String inherited() {
            return Optional.of(900)
                    .map(millis -> Relay.call(reports::render, millis))
                    .orElseThrow();
        }
    }

    @RestController
    static class Pages extends BasePages {

        @GetMapping("/report")
        public String report() {
            return inherited();
        }
    }

    @Aspect
    @EnableAspectJAutoProxy
    @org.springframework.core.annotation.Order(0)
    static class Timing {

        @Around("execution(* render(..)) || execution(* report())")
        Object around(ProceedingJoinPoint point) throws Throwable {
            return point.proceed();
        }
    }

    @AfterEach
    void close() {
        MDC.clear();
        context.close();
    }

    @Test
    void runIsTracedPastProxiesAspectsLambdasAndIgnoredPackages(CapturedOutput output) {
        MDC.put("requestId", "r-1");
        MDC.put("other", "unlisted");
        context.getBean(Pages.class).report();

        assertThat(events).singleElement().satisfies(run -> {
            assertThat(List.of(run.bean(), run.method(), run.duration(), run.context()))
                    .containsExactly("reports", "render", Duration.ofMillis(900), Map.of("requestId", "r-1"));
            assertThat(run.caller().orElseThrow().toString())
                    .matches(".*\\$BasePages\\.inherited\\(SlowRunsTest\\.java:\\d+\\)");
            assertThat(run.controller().orElseThrow().toString())
                    .matches(".*\\$Pages\\.report\\(SlowRunsTest\\.java:\\d+\\)");
        });
        assertThat(output.getAll())
                .containsPattern(
                        "Slow run: bean=reports method=render millis=900 caller=\\S+ controller=\\S+ requestId=r-1")
                .doesNotContain("s3cret");
    }

    @Test
    void hitsAndFastRunsAreNotReported() {
        Stream.of(500, 501, 501).forEach(reports::render);

        assertThat(events)
                .singleElement()
                .satisfies(run -> assertThat(run.controller()).isEmpty());
    }

    @Test
    void logIsRateLimitedAndTheEndpointListsTheTenSlowest(CapturedOutput output) {
        IntStream.range(501, 513).forEach(reports::render);
        assertThat(output.getAll()).containsOnlyOnce("Slow run");
        reports.render(5000);

        assertThat(output.getAll()).contains("millis=5000", "suppressed=11");
        String shown = new OnceEndpoint(context.getBean(DefaultOnceCache.class))
                .bean("reports")
                .entrySet()
                .toString();
        assertThat(Pattern.compile("millis=(\\d+), caller=example.*?, controller=null, context=\\{}")
                        .matcher(shown)
                        .results()
                        .map(match -> match.group(1)))
                .containsExactly("5000", "512", "511", "510", "509", "508", "507", "506", "505", "504");
    }

    @Test
    void contextTextIsCutAndCannotForgeALineOrAPair(CapturedOutput output) {
        MDC.put("requestId", "x\" admin=\"true\r\nERROR forged\u2028\u001b");
        MDC.put("user", "u".repeat(500));
        reports.render(501);

        assertThat(events.get(0).context().get("user")).hasSize(128);
        assertThat(output.getAll()).contains("requestId=\"x\\\" admin=\\\"true??ERROR forged??\"");
    }

    @Test
    void asyncRunReportsItsCallersContextAndNoStack() throws Exception {
        CompletableFuture<String> source = new CompletableFuture<>();
        MDC.put("requestId", "the caller's");
        reports.later(source);
        MDC.put("requestId", "the completer's");
        context.getBean(OnceTicker.class).advance("1s");
        source.complete("done");

        assertThat(events.get(0).context()).containsValue("the caller's");
        assertThat(events.get(0).caller()).isEmpty();
    }

    @Test
    void failingListenerFailsNoCall() {
        assertThat(reports.render(666)).isEqualTo("s3cret");
    }

    private static Object function() {
        return Memo.once(Object::new);
    }

    @Test
    void functionIsTracedToTheCallerOfItsEnclosingMethod() {
        Apps.with(Heard.class).withPropertyValues("once.slow.threshold=1ns").run(own -> {
            function();
            SlowRun run = own.getBean(Heard.class).events.get(0);

            assertThat(run.method()).isEqualTo("function");
            assertThat(run.caller().orElseThrow().getMethodName())
                    .isEqualTo("functionIsTracedToTheCallerOfItsEnclosingMethod");
        });
    }

    /** Names a class that its loader will not find. */
    public static class Optionally implements Consumer<Runnable> {

        @Override
        public void accept(Runnable call) {
            call.run();
        }

        public void integrate(Relay absent) {}
    }

    @Test
    @SuppressWarnings("unchecked")
    void classOnTheStackThatNamesAnAbsentOneFailsNoCall() throws Exception {
        byte[] code = Optionally.class
                .getResourceAsStream("SlowRunsTest$Optionally.class")
                .readAllBytes();
        var loader = new ClassLoader(null) {
            final Class<?> type = defineClass(Optionally.class.getName(), code, 0, code.length);
        };

        ((Consumer<Runnable>) loader.type.getConstructor().newInstance()).accept(() -> reports.render(501));

        assertThat(events).hasSize(1);
    }
}
