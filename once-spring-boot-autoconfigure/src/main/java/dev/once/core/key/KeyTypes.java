package dev.once.core.key;

import dev.once.core.support.Warnings;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The types that one overload's keys have had. They decide whether a flush by key can be exact: only if they are all of one
 * immutable kind, and the flushed value is of it too.
 */
public final class KeyTypes {
    private static final int MAX_TYPES = 32;

    /** Stands for any key that is not immutable. */
    private static final List<Class<?>> OTHER = List.of(Object.class);

    /** Each has one class, or for a tuple one per part. */
    private volatile List<List<Class<?>>> seen = List.of();

    private volatile boolean tracked;
    private volatile boolean tuples;

    /**
     * Starts to note types, since a {@code @OnceFlush} picks this overload's entries by key.
     *
     * @param parameter the type of the only parameter, if that is the key
     * @param tupleKeys whether the key is written as a list of separate values
     */
    public void track(@Nullable Class<?> parameter, boolean tupleKeys) {
        if (parameter != null && EqualityKind.isScalar(parameter) && parameter != Enum.class) {
            add(List.of(parameter));
        }
        tuples = tupleKeys;
        tracked = true;
    }

    public boolean isTracked() {
        return tracked;
    }

    /** Whether any key has been seen or is declared. */
    public boolean isKnown() {
        return !seen.isEmpty();
    }

    /** Notes the type of a key that is not frozen, before its run. So a flush that has not seen the type came before the run. */
    public void observe(Object key) {
        Object base = tracked ? Keys.base(key) : Keys.Constant.NULL;
        if (base == Keys.Constant.NULL || isOfOnlyType(base)) {
            return;
        }
        List<?> parts = Keys.parts(base);
        if (tuples) {
            parts = parts.get(0) instanceof List<?> list ? list : List.of();
        }
        List<Class<?>> types = new ArrayList<>(parts.size());
        for (Object part : parts) {
            types.add(
                    part != null && EqualityKind.of(part) == EqualityKind.SCALAR
                            ? KeyDigest.typeOf(part)
                            : Object.class);
        }
        if (!seen.contains(types)) {
            add(types.isEmpty() || types.contains(Object.class) || seen.size() > MAX_TYPES ? OTHER : types);
        }
    }

    private void add(List<Class<?>> types) {
        if (!seen.contains(types)) {
            synchronized (this) {
                seen = Stream.concat(seen.stream(), Stream.of(types)).distinct().toList();
            }
        }
    }

    /** Whether all keys so far were single values of this one's class, as they nearly always are. */
    private boolean isOfOnlyType(@Nullable Object value) {
        List<List<Class<?>>> types = seen;
        return value != null
                && !tuples
                && types.size() == 1
                && types.get(0).size() == 1
                && value.getClass() == types.get(0).get(0)
                && value.getClass() != Object.class;
    }

    /** The frozen keys that a writer's readings name, or {@code null} if the overload must be flushed whole. */
    public @Nullable List<Object> keysOf(@Nullable FlushKey before, FlushKey after, Warnings warnings) {
        if (after instanceof FlushKey.One one
                && isOfOnlyType(one.value())
                && (before == null || before.equals(after))) {
            return List.of(Objects.requireNonNull(one.value()));
        }
        List<List<Class<?>>> types = seen;
        return isOneKind(types) ? keysOfBoth(types, before, after, warnings) : null;
    }

    private @Nullable List<Object> keysOfBoth(
            List<List<Class<?>>> types, @Nullable FlushKey before, FlushKey after, Warnings warnings) {
        List<Object> keys = keysOf(types, after, true, warnings);
        List<Object> earlier =
                before == null || before.equals(after) ? List.of() : keysOf(types, before, false, warnings);
        if (keys == null || earlier == null) {
            return null;
        }
        keys.addAll(earlier);
        return keys;
    }

    private static boolean isOneKind(List<List<Class<?>>> types) {
        return !types.contains(OTHER)
                && (types.size() == 1
                        || types.stream().map(KeyTypes::kindOf).distinct().count() == 1);
    }

    /** The digest of the one immutable kind that all keys have had, if there is one. */
    public @Nullable Long kind() {
        List<List<Class<?>>> types = seen;
        return isOneKind(types) ? KeyDigest.kindOf(types.get(0), tuples) : null;
    }

    /** Whether the keys are of an enum, and this is the digest of a text that names one of its constants. */
    public boolean hasConstant(KeyDigest text) {
        return !tuples
                && seen.stream()
                        .filter(types -> types.get(0).isEnum())
                        .flatMap(types -> Stream.of(types.get(0).getEnumConstants()))
                        .anyMatch(constant ->
                                KeyDigest.of(((Enum<?>) constant).name()).equals(text));
    }

    /**
     * As {@code keysOf}, for other nodes. A node that only writes has seen no key, so it gives each value in every type that
     * another node's keys may have.
     */
    public @Nullable List<Object> keysOnAnyNode(@Nullable FlushKey before, FlushKey after, Warnings warnings) {
        List<List<Class<?>>> known = seen;
        List<Object> all = null;
        for (List<Class<?>> types :
                known.isEmpty() ? possibleTypes(after) : isOneKind(known) ? known : List.<List<Class<?>>>of()) {
            List<Object> keys = keysOfBoth(List.of(types), before, after, warnings);
            if (keys != null) {
                all = all != null ? all : new ArrayList<>();
                all.addAll(keys);
            }
        }
        return all;
    }

    /** The types of a reading's first value, and those that its text may be parsed into. */
    private List<List<Class<?>>> possibleTypes(FlushKey reading) {
        List<FlushKey> values = split(reading);
        if (values.isEmpty()) {
            return List.of();
        }
        List<List<Class<?>>> possible = List.of(List.of());
        for (FlushKey part : partsOf(values.get(0))) {
            Object value = part instanceof FlushKey.One one ? one.value() : null;
            if (value == null) {
                return List.of();
            }
            List<List<Class<?>>> start = possible;
            possible = Stream.<Class<?>>of(KeyDigest.typeOf(value), BigInteger.class, UUID.class)
                    .distinct()
                    .filter(type -> convert(value, type) != null)
                    .flatMap(type -> start.stream()
                            .map(types -> Stream.concat(types.stream(), Stream.<Class<?>>of(type))
                                    .toList()))
                    .limit(MAX_TYPES)
                    .toList();
        }
        return possible;
    }

    private List<FlushKey> partsOf(FlushKey value) {
        return tuples && value instanceof FlushKey.Several tuple && tuple.isList() ? tuple.items() : List.of(value);
    }

    /** {@code last} says that the writer has ended. Before that, {@code null} is the id of something yet to be created. */
    private @Nullable List<Object> keysOf(
            List<List<Class<?>>> types, FlushKey reading, boolean last, Warnings warnings) {
        List<Object> keys = new ArrayList<>();
        for (FlushKey each : split(reading)) {
            List<FlushKey> parts = partsOf(each);
            if (!last && parts.contains(new FlushKey.One(null))) {
                keys.add(Keys.Constant.NULL);
                continue;
            }
            for (List<Class<?>> type : types) {
                List<Object> values = tuples == (each instanceof FlushKey.Several) ? convert(parts, type) : null;
                if (values == null) {
                    return null;
                }
                keys.add(Keys.freeze(Keys.ofOne(tuples ? values : values.get(0), warnings), warnings));
            }
        }
        return keys;
    }

    private List<FlushKey> split(FlushKey reading) {
        return reading instanceof FlushKey.Several several
                        && (!tuples || several.items().stream().anyMatch(FlushKey.Several.class::isInstance))
                ? several.items()
                : List.of(reading);
    }

    private static List<String> kindOf(List<Class<?>> types) {
        return types.stream().map(KeyDigest::kindOf).toList();
    }

    private static @Nullable List<Object> convert(List<FlushKey> parts, List<Class<?>> types) {
        if (parts.size() != types.size()) {
            return null;
        }
        List<Object> values = new ArrayList<>();
        for (FlushKey part : parts) {
            Object value = part instanceof FlushKey.One one && one.value() != null
                    ? convert(one.value(), types.get(values.size()))
                    : null;
            if (value == null) {
                return null;
            }
            values.add(value);
        }
        return values;
    }

    /** Nothing is turned into text, because a value has many texts. */
    private static @Nullable Object convert(Object value, Class<?> type) {
        if (KeyDigest.typeOf(value) == type) {
            return value;
        }
        try {
            if (KeyDigest.isWholeNumber(type)
                    && (value instanceof String || KeyDigest.isWholeNumber(value.getClass()))) {
                return narrow(new BigInteger(value.toString()), type);
            }
            if (value instanceof String text && type.isEnum()) {
                return Stream.of(type.getEnumConstants())
                        .filter(constant -> ((Enum<?>) constant).name().equals(text))
                        .findFirst()
                        .orElse(null);
            }
            return value instanceof String text && type == UUID.class ? UUID.fromString(text) : null;
        } catch (IllegalArgumentException | ArithmeticException noSuchKey) {
            return null;
        }
    }

    private static Object narrow(BigInteger number, Class<?> type) {
        if (type == Long.class) {
            return number.longValueExact();
        }
        if (type == Integer.class) {
            return number.intValueExact();
        }
        if (type == Short.class) {
            return number.shortValueExact();
        }
        return type == Byte.class ? (Object) number.byteValueExact() : number;
    }
}
