package example.manual;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Fork;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.io.ClassPathResource;

/** Compiles a page's Java examples with the checks in {@code manual/<page>.txt}, and runs the tests in both. */
@Tag("fork")
class ManualExamplesTest {
    private static final Pattern EXAMPLE = Pattern.compile("```java\\n(.*?)```", Pattern.DOTALL);
    private static final Pattern WEAVER_FILE = Pattern.compile("<aspectj>.*</aspectj>", Pattern.DOTALL);

    private static final String IMPORTS = Stream.of(
                    "dev.once",
                    "dev.once.function",
                    "dev.once.test",
                    "dev.once.autoconfigure",
                    "java.util",
                    "java.time",
                    "org.springframework.boot",
                    "org.junit.jupiter.api",
                    "org.junit.jupiter.api.extension",
                    "org.springframework.beans.factory.annotation",
                    "org.springframework.stereotype",
                    "org.springframework.context.annotation",
                    "org.springframework.core.io",
                    "org.springframework.boot.autoconfigure",
                    "org.springframework.boot.jdbc.test.autoconfigure",
                    "org.springframework.jdbc.core.simple",
                    "org.springframework.jdbc.datasource.init",
                    "org.springframework.transaction.annotation",
                    "org.springframework.test.context.transaction",
                    "org.springframework.test.context.bean.override.mockito",
                    "reactor.core.publisher",
                    "static org.mockito.Mockito",
                    "static org.junit.jupiter.api.Assertions")
            .map(name -> "import " + name + ".*;\n")
            .collect(Collectors.joining());

    private static final String MAIN = """
            public class Main {
                public static void main(String[] arguments) {
                    var tests = org.junit.platform.testkit.engine.EngineTestKit.engine("junit-jupiter")
                            .selectors(org.junit.platform.engine.discovery.DiscoverySelectors.selectPackage("com.example"))
                            .execute().allEvents();
                    tests.failed().debug();
                    System.out.println("failed=" + tests.failed().count() + " tests=" + tests.succeeded().filter(e -> e.getTestDescriptor().isTest()).count());
                    System.exit(0);
                }
            }
            """;

    @ParameterizedTest
    @ValueSource(strings = {"README", "docs/guide", "docs/forms"})
    void everyExampleCompilesAndRuns(String name, @TempDir Path folder) throws Exception {
        String page = Files.readString(Path.of("../" + name + ".md"));
        String code =
                EXAMPLE.matcher(page).results().map(match -> match.group(1)).collect(Collectors.joining())
                        + new ClassPathResource("manual/" + Path.of(name).getFileName() + ".txt")
                                .getContentAsString(StandardCharsets.UTF_8);
        Path source = Files.writeString(folder.resolve("Main.java"), "package com.example;\n" + IMPORTS + code + MAIN);
        assertThat(ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-proc:none", "-parameters", "-d", folder.toString(), source.toString()))
                .isZero();

        List<String> classPath = new ArrayList<>(List.of(folder.toString()));
        classPath.addAll(Fork.classPath(jar -> !jar.startsWith("aspectjtools") && !jar.contains("r2dbc")));
        List<String> arguments = new ArrayList<>(
                List.of("-Dspring.sql.init.schema-locations=classpath:manual/shop.sql", "com.example.Main"));
        Matcher weaverFile = WEAVER_FILE.matcher(page);
        if (weaverFile.find()) {
            Files.writeString(
                    Files.createDirectories(folder.resolve("META-INF")).resolve("aop.xml"), weaverFile.group());
            classPath.stream()
                    .filter(entry -> entry.contains("aspectjweaver"))
                    .forEach(agent -> arguments.add(0, "-javaagent:" + agent));
        }
        assertThat(Fork.run(classPath, arguments.toArray(String[]::new)).succeeded())
                .contains("failed=0 tests="
                        + Pattern.compile("@Test\\b").matcher(code).results().count());
    }
}
