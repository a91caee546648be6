package dev.once.core.label;

/**
 * A tag that a flush names.
 *
 * @param text the whole tag, or the prefix of a family
 * @param isFamily whether it stands for every tag with that prefix
 */
public record Tag(String text, boolean isFamily) {
    private static final String ANY = "*";

    /** Reads a tag as people write it, where {@code product:*} names a family. */
    public static Tag parse(String text) {
        boolean family = text.length() > 1 && text.endsWith(ANY);
        return new Tag(family ? text.substring(0, text.length() - 1) : text, family);
    }

    /** The tag as people write it. */
    public String name() {
        return isFamily ? text + ANY : text;
    }

    /** Whether this and a tag that a method declares can stand for one tag. */
    public boolean overlaps(Tag declared) {
        return text.equals(declared.text)
                || (isFamily && declared.text.startsWith(text))
                || (declared.isFamily && text.startsWith(declared.text));
    }

    public LabelPath path() {
        return isFamily ? LabelPath.ALL : LabelPath.ofTag(text);
    }

    /** Shows no text, which may hold an argument. */
    @Override
    public String toString() {
        return "Tag";
    }
}
