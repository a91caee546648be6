package dev.once.core.control;

import dev.once.core.flush.ClusterCommand;
import dev.once.core.flush.FlushTarget;
import dev.once.core.label.Label;
import dev.once.core.label.LabelGroup;
import dev.once.core.label.LabelMatcher;
import dev.once.core.label.LabelPath;
import dev.once.core.label.Tables;
import dev.once.core.label.Tag;
import dev.once.core.store.MethodGroup;
import dev.once.core.support.Log;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks methods up by the names that users give, in a context's registry and the JVM-wide one together. */
public final class MethodCatalog {

    private final MethodRegistry own;
    private final List<MethodRegistry> registries;
    private final Label anyFlush = Label.anyOf(new LabelGroup("results without labels", true));

    MethodCatalog(MethodRegistry own, MethodRegistry global) {
        this.own = own;
        registries = Stream.of(own, global).distinct().toList();
    }

    public Stream<MethodGroup> methods() {
        return registries.stream().flatMap(MethodRegistry::methods);
    }

    public Stream<MethodGroup> methods(String bean) {
        return registries.stream().flatMap(registry -> registry.methods(bean));
    }

    /** Shows the listener every method, present and future, at least once, until the returned action is run. */
    public Runnable watch(Consumer<MethodGroup> listener) {
        List<Runnable> stops =
                registries.stream().map(registry -> registry.watch(listener)).toList();
        return () -> stops.forEach(Runnable::run);
    }

    /** Throws {@link IllegalArgumentException} if no such bean is memoized. */
    void requireBean(String bean) {
        if (methods(bean).findAny().isEmpty()) {
            throw unknown("memoized bean", bean, methods().map(MethodGroup::bean));
        }
    }

    /** Throws {@link IllegalArgumentException} if no such method is memoized. */
    void requireMethod(String bean, String method) {
        requireBean(bean);
        if (methods(bean).noneMatch(each -> each.name().equals(method))) {
            throw unknown("memoized method of " + bean, method, methods(bean).map(MethodGroup::name));
        }
    }

    /** Throws {@link IllegalArgumentException} if no method has this tag or its family. */
    Tag requireTag(@Nullable String text) {
        Tag tag = Tag.parse(Objects.requireNonNullElse(text, ""));
        if (!knows(tag)) {
            // What follows a colon may be the value of a misspelt family.
            throw unknown("tag", String.valueOf(text).replaceFirst("(?s):.+", ":..."), tagNames().stream());
        }
        return tag;
    }

    /** Whether a method declares a tag or its family, here or in a parent or child context. */
    public boolean knows(Tag tag) {
        return declaredTags().anyMatch(declared -> (declared.isFamily() || !tag.isFamily()) && tag.overlaps(declared));
    }

    public List<String> tagNames() {
        return declaredTags().map(Tag::name).distinct().sorted().toList();
    }

    Stream<Tag> declaredTags() {
        return tagRegistries().flatMap(TagRegistry::declared);
    }

    List<FlushTarget> reachedBy(List<Tag> tags) {
        return tagRegistries().flatMap(registry -> registry.reachedBy(tags)).toList();
    }

    private Stream<TagRegistry> tagRegistries() {
        return registries.stream().flatMap(registry -> registry.tags().related());
    }

    List<MethodGroup> reachedBy(ClusterCommand command) {
        return switch (command.kind()) {
            case ALL -> methods().toList();
            case BEAN, SINGLETON -> methods(command.name()).toList();
            case METHOD ->
                methods(command.name())
                        .filter(method -> method.name().equals(command.method()))
                        .toList();
            case TAG, ENABLE, DISABLE -> List.of();
        };
    }

    /** What a flush of some keys or tags from another node reaches. */
    List<FlushTarget> reachedByLabels(ClusterCommand command) {
        if (command.kind() != ClusterCommand.Kind.TAG) {
            return reachedBy(command).stream()
                    .flatMap(method -> ClusterKeyFlushes.reachedBy(method, command.labels()))
                    .toList();
        }
        Set<LabelPath> tags = command.labels().stream().map(LabelMatcher::path).collect(Collectors.toSet());
        return tagRegistries()
                .flatMap(registry -> registry.reachedBy(Tag.parse(command.name()), tags))
                .toList();
    }

    /** What a label that was flushed within a method or family means on this node. */
    public List<LabelMatcher> interpret(ClusterCommand whole, LabelMatcher label) {
        List<MethodGroup> methods = reachedBy(whole);
        return methods.isEmpty()
                ? List.of(label)
                : methods.stream()
                        .flatMap(method -> ClusterKeyFlushes.interpret(method, label).stream())
                        .toList();
    }

    /** The method of that name if it is a singleton's, so that all its flushes reach other nodes. */
    public @Nullable MethodGroup singletonMethod(String bean, String name) {
        return own.methods(bean)
                .filter(method -> method.name().equals(name)
                        && method.overloads().stream()
                                .allMatch(overload -> overload.origin().singleton()))
                .findFirst()
                .orElse(null);
    }

    public TableRegistry tables() {
        return own.tags().tables();
    }

    /** The labels of a family of tags, if a method declares it, or of any table, if the database is followed. */
    public @Nullable LabelGroup family(String prefix) {
        if (prefix.startsWith(Tables.PREFIX)) {
            return tables().isFollowed() ? tables().families().named(prefix) : null;
        }
        Tag family = new Tag(prefix, true);
        return tagRegistries()
                .filter(registry -> registry.declared().anyMatch(family::equals))
                .map(registry -> registry.family(prefix))
                .findFirst()
                .orElse(null);
    }

    /** The label of a result whose own are unknown. In a cluster, every flush reaches it. */
    public Label anyFlush() {
        return anyFlush;
    }

    static IllegalArgumentException unknown(String what, String given, Stream<String> known) {
        return new IllegalArgumentException("\"" + Log.clean(String.valueOf(given), 200) + "\" is no " + what
                + ". Known: " + known.distinct().sorted().toList());
    }

    /** The context's own methods, without the functions and woven objects that belong to the whole JVM. */
    public Stream<MethodGroup> ownMethods() {
        return own.methods();
    }
}
