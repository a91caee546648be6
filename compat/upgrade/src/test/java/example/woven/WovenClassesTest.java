package example.woven;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Jvm;
import example.support.Release;
import java.io.File;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Aspect;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

/** Classes that were woven at compile time, with the aspects of a release and of Spring Security. */
class WovenClassesTest {

    private static final String[] CACHED_AND_GUARDED = {
        "hit=true",
        "static=true",
        "flushedByKey=true",
        "adminHit=true",
        "annSees=[ann]",
        "bobSees=[bob]",
        "bobGets=denied"
    };

    @TempDir
    static Path folder;

    @BeforeAll
    static void weaveAgainstTheRelease() throws Exception {
        Path plain = folder.resolve("plain");
        FileSystemUtils.copyRecursively(
                Path.of("target/classes/example/woven"), Files.createDirectories(plain.resolve("example/woven")));
        Jvm.finish(Jvm.start(
                List.of(Jvm.jar("aspectjtools")),
                List.of("org.aspectj.tools.ajc.Main"),
                "-17",
                "-inpath",
                plain.toString(),
                "-aspectpath",
                Release.BF9C1A9.jar() + File.pathSeparator + Jvm.jar("spring-security-aspects"),
                "-classpath",
                String.join(File.pathSeparator, Release.BF9C1A9.classPath()),
                "-d",
                folder.resolve("woven").toString()));
    }

    private static String runOnTodaysJar(String... options) throws Exception {
        return Jvm.finish(Jvm.start(
                Stream.concat(Stream.of(folder.resolve("woven").toString()), Jvm.classPath().stream())
                        .toList(),
                Stream.concat(Stream.of(options), Stream.of(WovenApplication.class.getName()))
                        .toList()));
    }

    @Test
    void runOnTodaysJarAsTheyAre() throws Exception {
        assertThat(runOnTodaysJar()).contains(CACHED_AND_GUARDED);
    }

    /** A class names this method if the weaver copied the advice into it, which it does not do for the classes here. */
    @Test
    void methodThatTheAdviceCallsIsStillThere() throws Exception {
        Method advise =
                Class.forName("dev.once.spring.weaving.WovenInvocation").getMethod("advise", ProceedingJoinPoint.class);

        assertThat(advise.toString()).startsWith("public static java.lang.Object ");
    }

    /** An application's own {@code aop.xml} may list it. */
    @Test
    void aspectThatOrdersSecurityIsStillThere() throws Exception {
        assertThat(Class.forName("dev.once.security.SecurityPrecedence")).hasAnnotation(Aspect.class);
    }

    /** The agent weaves them anew, in the order that today's jar declares. */
    @Test
    void runOnTodaysJarUnderTheWeavingAgent() throws Exception {
        Path settings = Files.writeString(
                folder.resolve("aop.xml"),
                "<aspectj><weaver><include within=\"example.woven..*\"/></weaver></aspectj>");

        assertThat(runOnTodaysJar(
                        "-javaagent:" + Jvm.jar("aspectjweaver"),
                        "-Dorg.aspectj.weaver.loadtime.configuration=META-INF/aop.xml;file:" + settings))
                .contains(CACHED_AND_GUARDED)
                .doesNotContain("] error ");
    }
}
