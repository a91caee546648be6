package example.weaving;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Fork;
import example.woven.guarded.GuardedApp;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.util.FileSystemUtils;

@Tag("fork")
class WovenSecurityTest {

    @TempDir
    Path folder;

    private static String jar(String name) {
        return Fork.classPath().stream()
                .filter(entry -> entry.contains(name))
                .findFirst()
                .orElseThrow();
    }

    private static List<String> classPathFrom(Path first) {
        return Stream.concat(
                        Stream.of(first.toString()), Fork.classPath(jar -> !jar.startsWith("aspectjtools")).stream())
                .toList();
    }

    private static void assertGuardedOrRefused(Fork app) {
        assertThat(app.succeeded())
                .contains("onlyOnceWoven=guarded", "bothWoven=guarded")
                .containsPattern("onlySecurityWoven=.*vault.before: Spring Security is woven.*once.mode=aspectj")
                .contains("annSees=[ann]", "bobSees=[bob]");
    }

    @ParameterizedTest
    @ValueSource(strings = {"current", "legacy"})
    void noHitSkipsACheckWovenAtLoadTime(String security) throws Exception {
        Files.writeString(
                Files.createDirectories(folder.resolve("META-INF")).resolve("aop.xml"),
                "<aspectj><weaver><include within=\"example.woven..*\"/></weaver></aspectj>");

        assertGuardedOrRefused(Fork.run(
                classPathFrom(folder), "-javaagent:" + jar("aspectjweaver"), GuardedApp.class.getName(), security));
    }

    @Test
    void noHitSkipsACheckWovenAtCompileTime() throws Exception {
        String classes = "example/woven/guarded";
        FileSystemUtils.copyRecursively(
                Path.of("target/test-classes", classes),
                Files.createDirectories(folder.resolve("plain").resolve(classes)));
        Fork.run(
                        Fork.classPath(jar -> jar.startsWith("aspectjtools")),
                        "org.aspectj.tools.ajc.Main",
                        "-17",
                        "-inpath",
                        folder.resolve("plain").toString(),
                        "-aspectpath",
                        "target/classes" + File.pathSeparator + jar("spring-security-aspects"),
                        "-classpath",
                        String.join(File.pathSeparator, Fork.classPath()),
                        "-d",
                        folder.resolve("woven").toString())
                .succeeded();

        assertGuardedOrRefused(Fork.run(classPathFrom(folder.resolve("woven")), GuardedApp.class.getName(), "current"));
    }
}
