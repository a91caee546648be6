package example.manual;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Fork;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles the Java examples in the manual's page on the three forms, and runs each one's main method or tests. */
@Tag("fork")
class ManualExamplesTest {

    private static final Pattern EXAMPLE = Pattern.compile("```java\\n(.*?)```", Pattern.DOTALL);

    private static final String IMPORTS = Stream.of(
                    "dev.once",
                    "dev.once.function",
                    "dev.once.test",
                    "dev.once.autoconfigure",
                    "java.util",
                    "org.junit.jupiter.api",
                    "org.junit.jupiter.api.extension",
                    "org.springframework.beans.factory.annotation",
                    "org.springframework.stereotype",
                    "org.springframework.context.annotation",
                    "org.springframework.boot.autoconfigure",
                    "org.springframework.boot.jdbc.test.autoconfigure",
                    "org.springframework.test.context.bean.override.mockito",
                    "static org.mockito.Mockito",
                    "static org.junit.jupiter.api.Assertions")
            .map(name -> "import " + name + ".*;\n")
            .collect(Collectors.joining());

    /** Checks what the page says of the examples that are no tests themselves. */
    private static final String DRIVER = """
            @SpringBootApplication
            public class Main {
                public static void main(String[] arguments) {
                    Invoice invoice = new Invoice();
                    System.out.println("memo=" + (invoice.total("EUR") == invoice.total("EUR") && Invoice.template() == Invoice.template()));
                    try (var context = example.support.Apps.start(Map.of("once.mode", "aspectj"), Report.class)) {
                        System.out.println("woven=" + context.getBean(Report.class).render().equals(context.getBean(Report.class).render()));
                    }
                    var tests = org.junit.platform.testkit.engine.EngineTestKit.engine("junit-jupiter")
                            .selectors(org.junit.platform.engine.discovery.DiscoverySelectors.selectPackage("com.example"))
                            .execute().allEvents();
                    tests.failed().debug();
                    System.out.println("failed=" + tests.failed().count() + " tests=" + tests.succeeded().filter(e -> e.getTestDescriptor().isTest()).count());
                    System.exit(0);
                }
            }
            """;

    @Test
    void everyExampleCompilesAndRuns(@TempDir Path folder) throws Exception {
        String page = Files.readString(Path.of("../docs/forms.md"));
        String examples =
                EXAMPLE.matcher(page).results().map(match -> match.group(1)).collect(Collectors.joining());
        Path source =
                Files.writeString(folder.resolve("Main.java"), "package com.example;\n" + IMPORTS + examples + DRIVER);
        Files.writeString(
                Files.createDirectories(folder.resolve("META-INF")).resolve("aop.xml"),
                Pattern.compile("<aspectj>.*</aspectj>", Pattern.DOTALL)
                        .matcher(page)
                        .results()
                        .findFirst()
                        .orElseThrow()
                        .group());
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-parameters", "-d", folder.toString(), source.toString()))
                .isZero();

        List<String> classPath = new ArrayList<>(List.of(folder.toString()));
        classPath.addAll(Fork.classPath(jar -> !jar.startsWith("aspectjtools")));
        String agent = classPath.stream()
                .filter(entry -> entry.contains("aspectjweaver"))
                .findFirst()
                .orElseThrow();
        long tests = Pattern.compile("@Test").matcher(examples).results().count();

        assertThat(tests).isPositive();
        assertThat(Fork.run(classPath, "-javaagent:" + agent, "com.example.Main")
                        .succeeded())
                .contains("memo=true", "woven=true", "failed=0 tests=" + tests);
    }
}
