package dev.once.core.structure;

import dev.once.core.support.Types;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Attr;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;

/** What an object holds that no field of its shows, but its library's own methods do. They run none of the application's code. */
final class HiddenParts {

    private static final String PROJECTION = "org.springframework.data.projection.TargetAware";

    private HiddenParts() {}

    /** How to list them, or {@code null} if a class has none. */
    static @Nullable Function<Object, List<?>> of(Class<?> type) {
        if ("java.xml".equals(type.getModule().getName()) && Types.isAny(type, Set.of("org.w3c.dom.Node"))) {
            return Dom::parts;
        }
        return Stream.of(type.getInterfaces())
                .filter(each -> each.getName().equals(PROJECTION))
                .flatMap(each -> Stream.of(each.getMethods()))
                .filter(method -> method.getName().equals("getTarget"))
                .findFirst()
                .<Function<Object, List<?>>>map(getter -> projection -> target(getter, projection))
                .orElse(null);
    }

    /** The row or entity behind an interface projection. */
    private static List<?> target(Method getter, Object projection) {
        try {
            return Collections.singletonList(getter.invoke(projection));
        } catch (ReflectiveOperationException e) {
            return List.of();
        }
    }

    /** A class of its own, since a runtime may lack the XML module. */
    private static final class Dom {

        /** Any node keeps its whole document alive. */
        static List<?> parts(Object part) {
            Node node = (Node) part;
            List<@Nullable Object> parts = new ArrayList<>();
            parts.add(node.getOwnerDocument());
            parts.add(node.getNodeValue());
            NamedNodeMap attributes = node.hasAttributes() ? node.getAttributes() : null;
            for (int i = 0; attributes != null && i < attributes.getLength(); i++) {
                parts.add(attributes.item(i));
            }
            // An attribute would make a node of its text if it were asked for one.
            for (Node child = node instanceof Attr ? null : node.getFirstChild();
                    child != null;
                    child = child.getNextSibling()) {
                parts.add(child);
            }
            return parts;
        }
    }
}
