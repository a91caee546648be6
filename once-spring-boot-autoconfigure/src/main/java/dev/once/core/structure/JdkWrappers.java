package dev.once.core.structure;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Sees through the views that {@code Collections} makes. Their fields are closed to reflection, but serialization shows them. */
public final class JdkWrappers {

    private static final Pattern WRAPPER =
            Pattern.compile("java\\.util\\.Collections\\$((Unmodifiable|Synchronized|Checked)\\w+|SetFromMap)");

    private JdkWrappers() {}

    public static boolean isWrapper(Object part) {
        return part.getClass().getNestHost() == Collections.class
                && WRAPPER.matcher(part.getClass().getName()).matches();
    }

    /** What a wrapper wraps, or the serial form of that if it has one. */
    public static @Nullable Object wrapped(Object wrapper) {
        List<Object> seen = new ArrayList<>();
        try (ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream()) {
            {
                enableReplaceObject(true);
            }

            @Override
            protected @Nullable Object replaceObject(Object object) {
                seen.add(object);
                // The first is the wrapper. Nothing below it is written.
                return seen.size() == 1 ? object : null;
            }
        }) {
            out.writeObject(wrapper);
        } catch (IOException e) {
            return null;
        }
        return seen.size() > 1 ? seen.get(1) : null;
    }

    /** The collection or map behind a view, where that can be had, and any other part as it is. */
    public static Object open(Object part) {
        Object inner = isWrapper(part) ? wrapped(part) : null;
        return inner != null && (part instanceof Map ? inner instanceof Map : inner instanceof Collection)
                ? open(inner)
                : part;
    }
}
