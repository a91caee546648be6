package dev.once.core.support;

import dev.once.OnceException;
import java.lang.StackWalker.StackFrame;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds application code on the current stack, and names it as a person would open it. */
public final class StackFrames {

    private static final StackWalker WALKER = StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

    /** By name, since an application may have packages under {@code dev.once} too, as the sample does. */
    private static final Pattern OWN = Pattern.compile(
            "dev\\.once(\\.(autoconfigure|core|function|integration|spring|test|aop|scope|security)(\\..*)?)?");

    private static final List<String> PLUMBING = List.of(
            "java",
            "javax",
            "jdk",
            "sun",
            "com.sun",
            "jakarta",
            "kotlin",
            "kotlinx",
            "org.springframework",
            "org.aspectj",
            "org.mockito",
            "reactor",
            "io.micrometer",
            "io.netty",
            "org.apache.catalina",
            "org.apache.coyote",
            "org.apache.tomcat",
            "org.eclipse.jetty");

    private static final String SAMPLES = "org.springframework.samples.";

    private static final Set<String> ADVICE = Set.of("org.aopalliance.aop.Advice");

    /** The compilers' names for a lambda's body and a woven body, with the enclosing method's name in a group. */
    private static final Pattern GENERATED =
            Pattern.compile("lambda\\$(.+)\\$\\d+|(.+?)\\$lambda.*|(.+)_aroundBody\\d+.*|(.+)\\$suspendImpl");

    public static final StackFrames DEFAULT = new StackFrames(List.of());

    private final List<String> ignored;

    public StackFrames(List<String> ignoredPackages) {
        ignored = Stream.concat(PLUMBING.stream(), ignoredPackages.stream())
                .map(name -> name + ".")
                .toList();
    }

    /** Whether a class is of one of Spring's sample applications, which many projects begin as. */
    public static boolean isSample(String className) {
        return className.startsWith(SAMPLES);
    }

    private boolean isIgnored(String className) {
        return ignored.stream()
                .anyMatch(prefix -> className.startsWith(prefix) && (!isSample(className) || isSample(prefix)));
    }

    /** The frame that called into a class of the library, whatever its package. */
    public static StackFrame callerOf(Class<?> entry) {
        return WALKER.walk(frames -> frames.dropWhile(frame -> frame.getDeclaringClass() != entry)
                        .dropWhile(frame -> frame.getDeclaringClass() == entry)
                        .findFirst())
                .orElseThrow();
    }

    /** The application code that called a memoized method. */
    public Optional<StackTraceElement> callerOf(MethodOrigin origin) {
        return WALKER.walk(frames -> {
            Stream<StackFrame> outside = frames.dropWhile(StackFrames::isPlumbing);
            if (origin.inline()) {
                // The memoized method's own frame comes first, and it is not its own caller.
                AtomicBoolean first = new AtomicBoolean(true);
                outside = outside.filter(frame -> !(first.getAndSet(false) && isMethod(frame, origin.frame())));
            }
            return outside.filter(this::isApplication).findFirst().map(StackFrames::describe);
        });
    }

    /** A sentence that names the class which is reading a watched value on this thread. */
    public String describeReader() {
        // The frames of a run's own machinery lie below its body, and the caller below those.
        List<StackFrame> body = WALKER.walk(
                frames -> frames.takeWhile(frame -> !frame.getClassName().startsWith("dev.once.core.run."))
                        .filter(frame -> !isOwn(frame) && !Types.isJdk(frame.getDeclaringClass()))
                        .toList());
        return body.stream()
                .filter(this::isApplication)
                .findFirst()
                .or(() -> body.stream().findFirst())
                .map(frame -> "It was read by " + frame.getClassName())
                .orElse("Once could not watch for reads of it, and so counts one");
    }

    /** The outermost frame of application code that passes a test. */
    public Optional<StackTraceElement> outermost(Predicate<StackFrame> test) {
        return WALKER.walk(frames ->
                        frames.filter(frame -> !isPlumbing(frame)).filter(test).reduce((inner, outer) -> outer))
                .map(StackFrames::describe);
    }

    /** The innermost frame of application code in a failure's stack trace. */
    public Optional<StackTraceElement> originOf(Throwable failure) {
        return Stream.of(failure.getStackTrace())
                .filter(frame -> !isIgnored(frame.getClassName())
                        && !frame.getClassName().contains("$$")
                        && !OWN.matcher(frame.getClassName().replaceFirst("\\.[^.]*$", ""))
                                .matches())
                .findFirst();
    }

    /** An exception about the current call of a method. */
    public OnceException exception(String bean, String method, MethodOrigin origin, String problem, String fix) {
        return new OnceException(
                bean + "." + method + " " + problem + ". " + fix,
                origin.frame(),
                callerOf(origin).orElse(null),
                Map.of("bean", bean, "method", method, "problem", problem, "fix", fix));
    }

    /** A frame under the name of the method that holds it in the source. */
    public static StackTraceElement describe(StackFrame frame) {
        return new StackTraceElement(
                frame.getClassName(), sourceName(frame.getMethodName()), frame.getFileName(), frame.getLineNumber());
    }

    /** A method's name without what a compiler or weaver added. */
    public static String sourceName(String method) {
        Matcher generated = GENERATED.matcher(method);
        if (generated.matches()) {
            return sourceName(IntStream.rangeClosed(1, generated.groupCount())
                    .mapToObj(generated::group)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElseThrow());
        }
        // Kotlin adds a hash to the name of a function that takes or returns a value class.
        int hash = method.indexOf('-');
        return hash > 0 ? method.substring(0, hash) : method;
    }

    private static boolean isMethod(StackFrame frame, StackTraceElement method) {
        return frame.getClassName().equals(method.getClassName())
                && sourceName(frame.getMethodName()).equals(method.getMethodName());
    }

    private static boolean isOwn(StackFrame frame) {
        return OWN.matcher(frame.getDeclaringClass().getPackageName()).matches();
    }

    private static boolean isPlumbing(StackFrame frame) {
        return !DEFAULT.isApplication(frame);
    }

    private boolean isApplication(StackFrame frame) {
        Class<?> type = frame.getDeclaringClass();
        String name = type.getName();
        return !isOwn(frame)
                && !isIgnored(name)
                && !Proxy.isProxyClass(type)
                && !name.contains("$$")
                && !name.contains("$AjcClosure")
                && !name.contains("$MockitoMock$")
                && !isBridge(frame)
                && !Types.isAny(type, ADVICE)
                && Arrays.stream(type.getAnnotations())
                        .noneMatch(a -> a.annotationType().getName().equals("org.aspectj.lang.annotation.Aspect"));
    }

    private static boolean isBridge(StackFrame frame) {
        return frame.getMethodName().startsWith("access$")
                || frame.getMethodName().endsWith("$default");
    }
}
