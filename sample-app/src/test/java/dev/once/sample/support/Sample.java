package dev.once.sample.support;

import dev.once.sample.SampleApplication;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** The sample with its own configuration, running in this JVM on a free port. */
public final class Sample extends SampleClient implements AutoCloseable {

    private final ConfigurableApplicationContext context;

    private Sample(ConfigurableApplicationContext context) {
        super(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
        this.context = context;
    }

    public static Sample start(String... arguments) {
        return start(Map.of(), arguments);
    }

    /** Starts it with these further beans, by name. */
    public static Sample start(Map<String, Object> beans, String... arguments) {
        return new Sample(new SpringApplicationBuilder(SampleApplication.class)
                .initializers(context -> beans.forEach(context.getBeanFactory()::registerSingleton))
                .run(Stream.concat(Stream.of("--server.port=0"), Stream.of(arguments))
                        .toArray(String[]::new)));
    }

    @Override
    public void close() {
        context.close();
    }
}
