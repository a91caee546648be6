package dev.once.core;

/** The library's log. It goes through the JDK, so the core needs no logging library. */
public final class Log {

    private static final System.Logger LOGGER = System.getLogger("dev.once");

    private Log() {}

    public static void warn(String message) {
        LOGGER.log(System.Logger.Level.WARNING, message);
    }

    public static void info(String message) {
        LOGGER.log(System.Logger.Level.INFO, message);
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
