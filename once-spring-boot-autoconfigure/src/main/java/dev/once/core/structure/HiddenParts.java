package dev.once.core.structure;

import dev.once.core.support.Types;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What an object holds that no field of its shows, but its library's own methods do. They run none of the application's code. */
final class HiddenParts {

    private static final String PROJECTION = "org.springframework.data.projection.TargetAware";

    private HiddenParts() {}

    /** How to list a DOM node's neighbours or an interface projection's row, or {@code null} if a class has none. */
    static @Nullable Function<Object, List<?>> of(Class<?> type) {
        if ("java.xml".equals(type.getModule().getName()) && Types.isAny(type, Set.of("org.w3c.dom.Node"))) {
            return Dom::parts;
        }
        return Stream.of(type.getInterfaces())
                .filter(each -> each.getName().equals(PROJECTION))
                .flatMap(each -> Stream.of(each.getMethods()))
                .filter(method -> method.getName().equals("getTarget"))
                .findFirst()
                .<Function<Object, List<?>>>map(
                        getter -> projection -> Collections.singletonList(call(getter, projection)))
                .orElse(null);
    }

    private static @Nullable Object call(Method method, Object owner, Object... arguments) {
        try {
            return method.invoke(owner, arguments);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Loaded for the first node, since a runtime may lack the XML module. */
    private static final class Dom {

        private static final Method DOCUMENT = method("Node", "getOwnerDocument");
        private static final Method TEXT = method("Node", "getNodeValue");
        private static final Method HAS_ATTRIBUTES = method("Node", "hasAttributes");
        private static final Method ATTRIBUTES = method("Node", "getAttributes");
        private static final Method FIRST = method("Node", "getFirstChild");
        private static final Method NEXT = method("Node", "getNextSibling");
        private static final Method ITEM = method("NamedNodeMap", "item", int.class);

        private static Method method(String type, String name, Class<?>... parameters) {
            try {
                return Class.forName("org.w3c.dom." + type).getMethod(name, parameters);
            } catch (ReflectiveOperationException e) {
                throw new IllegalStateException(e);
            }
        }

        /** Any node keeps its whole document alive. */
        static List<?> parts(Object node) {
            List<@Nullable Object> parts = new ArrayList<>();
            Object text = call(TEXT, node);
            parts.add(text);
            parts.add(call(DOCUMENT, node));
            Object attributes = Boolean.TRUE.equals(call(HAS_ATTRIBUTES, node)) ? call(ATTRIBUTES, node) : null;
            if (attributes != null) {
                Stream.iterate(0, i -> i + 1)
                        .map(i -> call(ITEM, attributes, i))
                        .takeWhile(Objects::nonNull)
                        .forEach(parts::add);
            }
            // An attribute would make a node of its text if it were asked for a child.
            for (Object child = text == null ? call(FIRST, node) : null; child != null; child = call(NEXT, child)) {
                parts.add(child);
            }
            return parts;
        }
    }
}
