package dev.once.spring.key;

import dev.once.core.support.Types;
import dev.once.spring.key.ValueShapes.Kind;
import dev.once.spring.key.ValueShapes.Part;
import dev.once.spring.key.ValueShapes.Shape;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Date;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.SpringProxy;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.util.ReflectionUtils;

/**
 * A digest of the plain values in objects of the application's own classes, such as a principal, which is the same on every
 * node. One instance makes one digest.
 *
 * <p>It loads nothing, because it reads fields and calls none of the application's methods. That goes for a lazy proxy or
 * collection of any library too: its fields hold the id that it would load by, and whatever it has loaded. A bean counts by
 * its name. The inside of a proxy or collection is no level of depth.
 */
public final class PlainValues {

    /** Says why no digest could tell these objects from others. */
    public static final class UnreadableException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        UnreadableException(String reason) {
            super(reason, null, false, false);
        }
    }

    private static final int MAX_LEVEL = 3;
    private static final int MAX_VALUES = 10_000;
    private static final int MAX_NESTING = 200;

    /**
     * Where an object was found.
     *
     * @param level how many objects lie above it
     * @param inside the package of the collection whose fields led here, if any
     * @param inClaims whether it is part of a token, which has been parsed in full
     */
    private record Place(int level, int nesting, @Nullable String inside, boolean inClaims) {}

    private record Seen(Object value, int level) {}

    private final ValueShapes shapes;
    private final boolean skipsSignIn;
    private final StringBuilder all = new StringBuilder();

    /** An object that comes again is written as its index here, which ends cycles. */
    private final List<Seen> seen = new ArrayList<>();

    private List<@Nullable Object> known = List.of();
    private int visited;
    private int found;
    private boolean metPassword;

    /** With {@code skipsSignIn}, leaves out token values, session ids and the like. Passwords are always left out. */
    public PlainValues(ValueShapes shapes, boolean skipsSignIn) {
        this.shapes = shapes;
        this.skipsSignIn = skipsSignIn;
    }

    /**
     * Adds an object's class and values. One that wraps what is {@code countedElsewhere} adds only the values of its other
     * fields, if it has any.
     */
    public PlainValues add(String label, @Nullable Object root, @Nullable Object... countedElsewhere) {
        known = Arrays.asList(countedElsewhere);
        int before = found;
        String text = text(root, new Place(-1, 0, null, false));
        if (found > before || (root != null && countedElsewhere.length == 0)) {
            append(all, label, text);
        }
        return this;
    }

    /** Whether nothing has been added. */
    public boolean isEmpty() {
        return all.isEmpty();
    }

    /** Whether more than a class has been added. */
    public boolean hasValues() {
        return found > 0;
    }

    public boolean metPassword() {
        return metPassword;
    }

    /** SHA-256 over UTF-16 code units, since an encoder would turn all unpaired surrogates into one character. */
    public String digest() {
        ByteBuffer bytes = ByteBuffer.allocate(2 * all.length());
        bytes.asCharBuffer().put(all.toString());
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes.array()));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every JDK has SHA-256", e);
        }
    }

    private String text(@Nullable Object value, Place holder) {
        if (++visited > MAX_VALUES || holder.nesting() > MAX_NESTING) {
            throw new UnreadableException("holds more than 10,000 values, or collections nested too deep");
        }
        if (value == null) {
            return "";
        }
        Shape shape = shapes.of(value.getClass());
        if (shape.kind() == Kind.NOTHING) {
            return "";
        }
        String plain = shape.kind() == Kind.TEXT ? plain(value) : shapes.beanName(value, shape);
        if (plain != null) {
            found++;
            return value.getClass().getName() + "=" + plain;
        }
        Place place = placeOf(value, shape, holder);
        for (int i = 0; i < seen.size(); i++) {
            if (seen.get(i).value() == value && seen.get(i).level() <= place.level()) {
                return "^" + i;
            }
        }
        seen.add(new Seen(value, place.level()));
        if (value instanceof SpringProxy || Proxy.isProxyClass(value.getClass())) {
            return text(behind(value), new Place(holder.level(), place.nesting(), holder.inside(), false));
        }
        return place.level() > MAX_LEVEL ? value.getClass().getName() : contents(value, shape, place);
    }

    @SuppressWarnings("JavaUtilDate") // Its text drops the milliseconds, and depends on the time zone.
    private static String plain(Object value) {
        if (value instanceof Date date) {
            return Long.toString(date.getTime());
        }
        return value instanceof Enum<?> constant ? constant.name() : value.toString();
    }

    private static Place placeOf(Object value, Shape shape, Place holder) {
        String own = value.getClass().getPackageName();
        boolean container = shape.kind() == Kind.ELEMENTS || value instanceof Collection || value instanceof Map;
        int level = container || own.equals(holder.inside()) ? Math.max(holder.level(), 0) : holder.level() + 1;
        String inside = container && shape.kind() == Kind.FIELDS ? own : holder.inside();
        return new Place(
                // What a client or a pool holds is in constant flux, but its own fields name it.
                level > 0 && Types.isResource(value) ? Math.max(level, MAX_LEVEL) : level,
                holder.nesting() + 1,
                container || own.equals(inside) ? inside : null,
                holder.inClaims());
    }

    private static Object behind(Object proxy) {
        Object target = proxy instanceof SpringProxy
                ? AopProxyUtils.getSingletonTarget(proxy)
                : Proxy.getInvocationHandler(proxy);
        if (target == null) {
            throw new UnreadableException("holds a proxy that is no bean and has no fixed target");
        }
        return target;
    }

    private String contents(Object value, Shape shape, Place place) {
        StringBuilder text = new StringBuilder();
        if (shape.kind() == Kind.ELEMENTS
                || (place.inClaims() && (value instanceof Map || value instanceof Collection))) {
            append(text, "", value instanceof Map<?, ?> map ? entries(map, place, false) : elements(value, place));
            if (place.inClaims() || shape.fields().isEmpty()) {
                return text.toString();
            }
        }
        text.append(value.getClass().getName());
        for (Part part : shape.fields()) {
            append(text, part.field().getName(), field(value, part, place));
        }
        for (Method getter : shape.claims()) {
            Object claims = ReflectionUtils.invokeMethod(getter, value);
            Place inClaims = new Place(0, place.nesting(), null, true);
            append(
                    text,
                    getter.getName(),
                    claims instanceof Map<?, ?> map ? entries(map, inClaims, true) : text(claims, place));
        }
        for (Method getter : place.nesting() > 1 ? shape.names() : List.<Method>of()) {
            append(text, getter.getName(), text(ReflectionUtils.invokeMethod(getter, value), place));
        }
        return text.toString();
    }

    private String field(Object owner, Part part, Place place) {
        Object value;
        try {
            value = part.field().get(owner);
        } catch (IllegalAccessException e) {
            throw new UnreadableException("holds a " + owner.getClass().getName() + ", whose module is not open");
        }
        // A lazy proxy or collection keeps its session in such a field.
        boolean connection = Modifier.isTransient(part.field().getModifiers()) && Types.isResource(value);
        if (connection || isLeftOut(part.name(), value) || (place.nesting() == 1 && isKnown(value))) {
            return "";
        }
        boolean generated = part.field().getName().startsWith("$");
        return text(value, generated ? new Place(place.level() - 1, place.nesting(), null, false) : place);
    }

    private boolean isKnown(@Nullable Object value) {
        return known.stream().anyMatch(each -> each == value);
    }

    /** A token that has been parsed is kept, for its claims. So is a flag, such as {@code mustChangePassword}. */
    private boolean isLeftOut(ValueName name, @Nullable Object value) {
        if (name == ValueName.OTHER || value instanceof Boolean || value instanceof Enum) {
            return false;
        }
        metPassword |= name == ValueName.PASSWORD;
        return name == ValueName.PASSWORD
                || (skipsSignIn
                        && value != null
                        && (value instanceof char[]
                                || shapes.of(value.getClass()).kind() == Kind.TEXT));
    }

    private String entries(Map<?, ?> map, Place place, boolean ofToken) {
        boolean claims = ofToken || (!place.inClaims() && isCopyOfClaims(map));
        List<String> texts = new ArrayList<>();
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            boolean leftOut = entry.getKey() instanceof String key
                    && ((claims && skipsSignIn && ValueName.SIGN_IN_CLAIMS.contains(key))
                            || (!place.inClaims() && isLeftOut(ValueName.of(key), entry.getValue())));
            if (!leftOut) {
                int before = found;
                String key = element(entry.getKey(), place);
                found = before;
                texts.add(key.length() + ":" + key + element(entry.getValue(), place));
            }
        }
        Collections.sort(texts);
        return join(texts);
    }

    private static boolean isCopyOfClaims(Map<?, ?> map) {
        return map.keySet().stream().anyMatch(key -> "sub".equals(key) || "iss".equals(key) || "iat".equals(key));
    }

    private String elements(Object container, Place place) {
        List<String> texts = new ArrayList<>();
        for (Object each : elementsOf(container)) {
            texts.add(element(each, place));
        }
        if (container instanceof Set) {
            Collections.sort(texts);
        }
        return join(texts);
    }

    private static Iterable<?> elementsOf(Object container) {
        if (container instanceof Collection<?> collection) {
            return collection;
        }
        if (container instanceof Map.Entry<?, ?> entry) {
            return Arrays.asList(entry.getKey(), entry.getValue());
        }
        if (container instanceof Optional<?> optional) {
            return optional.stream().toList();
        }
        if (container instanceof AtomicReference<?> reference) {
            return Collections.singleton(reference.get());
        }
        return IntStream.range(0, Math.min(Array.getLength(container), MAX_VALUES))
                .mapToObj(i -> Array.get(container, i))
                .toList();
    }

    /** No element refers to another, so their texts can be sorted. */
    private String element(@Nullable Object value, Place place) {
        int mark = seen.size();
        String text = text(value, place);
        seen.subList(mark, seen.size()).clear();
        return text;
    }

    private static String join(List<String> texts) {
        StringBuilder joined = new StringBuilder("[");
        texts.forEach(text -> joined.append(text.length()).append(':').append(text));
        return joined.toString();
    }

    /** The length makes the whole unambiguous, whatever the text holds. */
    private static void append(StringBuilder whole, String name, String text) {
        if (!text.isEmpty()) {
            whole.append(' ')
                    .append(name)
                    .append(' ')
                    .append(text.length())
                    .append(':')
                    .append(text);
        }
    }
}
