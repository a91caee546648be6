package example.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Body;
import example.support.Fork;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** A node in a JVM of its own, which a test can pause or kill. It answers one line at a time. */
final class NodeProcess implements AutoCloseable {

    private static final String ANSWER = "answer ";

    private final Process process;
    private final BufferedReader output;
    private final PrintStream input;

    /** The first of the beans is a {@code UnaryOperator<String>} that answers the lines. */
    NodeProcess(List<String> classPath, int redisPort, List<String> beans, String... settings) throws IOException {
        List<String> arguments = new ArrayList<>(
                List.of(NodeProcess.class.getName(), Integer.toString(redisPort), String.join(",", beans)));
        arguments.addAll(List.of(settings));
        process = Fork.java(classPath, arguments.toArray(String[]::new)).start();
        output = process.inputReader(StandardCharsets.UTF_8);
        input = new PrintStream(process.getOutputStream(), true, StandardCharsets.UTF_8);
    }

    @SuppressWarnings("unchecked")
    public static void main(String[] arguments) {
        Fleet.body = new Body();
        List<Class<?>> beans = Stream.of(arguments[1].split(","))
                .<Class<?>>map(name -> ClassUtils.resolveClassName(name, null))
                .toList();
        var context =
                Fleet.start(Integer.parseInt(arguments[0]), beans, Arrays.copyOfRange(arguments, 2, arguments.length));
        var commands = (UnaryOperator<String>)
                context.getBean(StringUtils.uncapitalize(beans.get(0).getSimpleName()));
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8))
                .lines()
                .forEach(line -> System.out.println(ANSWER + commands.apply(line)));
        System.exit(0);
    }

    /** Sends a signal, such as {@code STOP} or {@code CONT}. */
    static void signal(Process process, String name) throws IOException, InterruptedException {
        assertThat(new ProcessBuilder("sh", "-c", "kill -" + name + " " + process.pid())
                        .start()
                        .waitFor())
                .isZero();
    }

    void signal(String name) throws IOException, InterruptedException {
        signal(process, name);
    }

    void send(String line) {
        input.println(line);
    }

    String answer() throws IOException {
        for (String line = output.readLine(); line != null; line = output.readLine()) {
            if (line.startsWith(ANSWER)) {
                return line.substring(ANSWER.length());
            }
            System.out.println(line);
        }
        throw new IllegalStateException("The node has stopped");
    }

    String ask(String line) throws IOException {
        send(line);
        return answer();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
