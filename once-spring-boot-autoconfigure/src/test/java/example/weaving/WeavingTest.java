package example.weaving;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Fork;
import example.woven.WovenApp;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("fork")
class WeavingTest {

    private static final String[] AS_THROUGH_A_PROXY = {
        "open=true",
        "counts=[1, 2, 0, 0]",
        "composed=true",
        "interface=true",
        "flushed=true",
        "mono=true",
        "future=true",
        "copy=true",
        "refresh=true",
        "price=10",
        "failure=java.io.IOException: as thrown",
        "afterClose=false"
    };
    private static final String[] BEYOND_A_PROXY = {
        "self=true", "private=true", "static=true", "plain=true", "names=[1, 2]"
    };

    @TempDir
    Path folder;

    private List<String> classPathFrom(Path first) {
        return Stream.concat(
                        Stream.of(first.toString()), Fork.classPath(jar -> !jar.startsWith("aspectjtools")).stream())
                .toList();
    }

    private String runWithAgent(String mode) throws Exception {
        Files.writeString(
                Files.createDirectories(folder.resolve("META-INF")).resolve("aop.xml"),
                "<aspectj><weaver><include within=\"example.woven..*\"/></weaver></aspectj>");
        String agent = Fork.classPath().stream()
                .filter(entry -> entry.contains("aspectjweaver"))
                .findFirst()
                .orElseThrow();
        return Fork.run(classPathFrom(folder), "-javaagent:" + agent, WovenApp.class.getName(), mode)
                .succeeded();
    }

    @Test
    void loadTimeWeavingReachesEveryKindOfMethod() throws Exception {
        assertThat(runWithAgent("aspectj"))
                .contains(AS_THROUGH_A_PROXY)
                .contains(BEYOND_A_PROXY)
                .containsOnlyOnce("WARN")
                .contains("shop.writes is woven, so it runs inside its own read-write transaction");
    }

    @Test
    void wovenAspectIsInertInProxyMode() throws Exception {
        assertThat(runWithAgent("proxy"))
                .contains(AS_THROUGH_A_PROXY)
                .contains("self=false", "private=false", "static=false", "plain=false");
    }

    @Test
    void compileTimeWeavingReachesEveryKindOfMethod() throws Exception {
        Path plain = Files.createDirectories(folder.resolve("plain/example/woven"));
        try (Stream<Path> classes = Files.list(Path.of("target/test-classes/example/woven"))) {
            for (Path file : classes.toList()) {
                Files.copy(file, plain.resolve(file.getFileName()));
            }
        }
        Fork.run(
                        Fork.classPath(jar -> jar.startsWith("aspectjtools")),
                        "org.aspectj.tools.ajc.Main",
                        "-17",
                        "-inpath",
                        folder.resolve("plain").toString(),
                        "-aspectpath",
                        "target/classes",
                        "-classpath",
                        String.join(File.pathSeparator, Fork.classPath()),
                        "-d",
                        folder.resolve("woven").toString())
                .succeeded();

        assertThat(Fork.run(classPathFrom(folder.resolve("woven")), WovenApp.class.getName(), "aspectj")
                        .succeeded())
                .contains(AS_THROUGH_A_PROXY)
                .contains(BEYOND_A_PROXY);
    }

    static class Unwoven {

        @Once
        public void quote() {}
    }

    @Test
    void aspectjModeWithNothingWovenStopsStartUp() {
        Apps.with(Unwoven.class)
                .withPropertyValues("once.mode=aspectj")
                .run(Apps.refused("unwoven.quote", "is not woven", "-javaagent:aspectjweaver.jar"));
        Apps.with()
                .withPropertyValues("once.mode=AspectJ")
                .run(Apps.refused("nothing is woven", "-javaagent:aspectjweaver.jar"));
    }
}
