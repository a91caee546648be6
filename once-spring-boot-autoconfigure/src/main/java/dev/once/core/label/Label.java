package dev.once.core.label;

/** One thing that a result was made from: a memoized call, or a tag with its value. It keeps no argument and no bean alive. */
public record Label(LabelGroup group, LabelPath path) {

    /** The label that any flush within a method or a family of tags reaches. */
    public static Label anyOf(LabelGroup group) {
        return new Label(group, LabelPath.ALL);
    }
}
