package dev.once.spring.interceptor;

import dev.once.core.control.Flusher;
import dev.once.core.flush.FlushRequest;
import dev.once.core.label.Tag;
import dev.once.core.support.Warnings;
import dev.once.spring.key.TagTemplate;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;

/** {@code @OnceFlush} with tags, whose values are read before and after the body, since that may change them. */
record TagFlushRule(List<TagTemplate> templates, Warnings warnings, Flusher flusher) implements FlushInterceptor.Rule {

    @Override
    public Function<Optional<Object>, List<FlushRequest>> prepare(Object owner, MethodInvocation invocation) {
        List<Tag> before = templates.stream()
                .filter(template -> !template.usesResult())
                .flatMap(template -> read(template, invocation, null))
                .toList();
        return result -> {
            Stream<Tag> after = templates.stream()
                    .flatMap(template -> template.usesResult() && result.isEmpty()
                            ? Stream.of(template.declared())
                            : read(template, invocation, result.orElse(null)));
            return flusher.ofTags(
                    Stream.concat(before.stream(), after).distinct().toList(),
                    templates.stream().map(TagTemplate::declared).toList());
        };
    }

    private Stream<Tag> read(TagTemplate template, MethodInvocation invocation, @Nullable Object result) {
        return template.read(warnings, invocation, result).stream();
    }
}
