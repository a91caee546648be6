package dev.once.core.result;

/**
 * What speaks against sharing a part of a result.
 *
 * @param topic a method draws one warning for each
 * @param warning the cause and the fix, to follow the method's name
 */
public record Finding(Kind kind, String topic, String warning) {

    /** What becomes of the result. */
    public enum Kind {
        /** It is shared only through copies. */
        EDITED,

        /** It is a JPA entity, which is copied. Where entities are shared, it draws the warning instead. */
        ENTITY,
        /** It answers one caller. */
        UNSHAREABLE
    }

    /** How deep a single-use part counts. Further down it is more likely the inside of a parser or a client. */
    public static final int SINGLE_USE_DEPTH = 1;

    /** Reading this part uses it up. */
    public static Finding singleUse(Object part) {
        return new Finding(
                Kind.UNSHAREABLE,
                "single-use",
                "returned a " + part.getClass().getName()
                        + ", which can be read only once, so it is not memoized. Return a List or a byte[]");
    }
}
