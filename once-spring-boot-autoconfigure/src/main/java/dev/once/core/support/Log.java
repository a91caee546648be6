package dev.once.core.support;

import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The library's log. It goes through the JDK, so the core needs no logging library, until a context names a better way. */
public final class Log {

    /** The logger's name. */
    public static final String NAME = "dev.once";

    private static volatile Consumer<String> warnings =
            message -> System.getLogger(NAME).log(System.Logger.Level.WARNING, message);
    private static volatile Consumer<String> notes =
            message -> System.getLogger(NAME).log(System.Logger.Level.INFO, message);
    private static volatile Consumer<String> details = message -> {};
    private static volatile BooleanSupplier detailed = () -> false;

    private Log() {}

    public static void writeTo(
            Consumer<String> warn, Consumer<String> info, Consumer<String> debug, BooleanSupplier isDebugEnabled) {
        warnings = warn;
        notes = info;
        details = debug;
        detailed = isDebugEnabled;
    }

    public static boolean isDebugEnabled() {
        return detailed.getAsBoolean();
    }

    public static void debug(Supplier<String> message) {
        if (isDebugEnabled()) {
            details.accept(message.get());
        }
    }

    public static void warn(String message) {
        warnings.accept(message);
    }

    public static void info(String message) {
        notes.accept(message);
    }

    /** Makes outside text safe for one line of a log or message, and cuts it to {@code limit} characters. */
    public static String clean(String text, int limit) {
        StringBuilder clean = new StringBuilder();
        text.codePoints().limit(limit).map(c -> isPrintable(c) ? c : '?').forEach(clean::appendCodePoint);
        return clean.toString();
    }

    private static boolean isPrintable(int c) {
        int type = Character.getType(c);
        return type != Character.CONTROL
                && type != Character.FORMAT
                && type != Character.SURROGATE
                && type != Character.LINE_SEPARATOR
                && type != Character.PARAGRAPH_SEPARATOR;
    }
}
