package dev.once.spring.key;

import dev.once.core.key.KeyDigest;
import dev.once.core.label.Tag;
import dev.once.core.support.Warnings;
import dev.once.spring.annotation.FaultReporter;
import dev.once.spring.annotation.PolicyResolver;
import dev.once.spring.expression.CheckedExpression;
import dev.once.spring.expression.ExpressionChecker;
import java.lang.reflect.Method;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.expression.Expression;
import org.springframework.expression.ExpressionException;
import org.springframework.expression.ParserContext;
import org.springframework.expression.common.CompositeStringExpression;
import org.springframework.expression.common.LiteralExpression;
import org.springframework.expression.spel.standard.SpelExpressionParser;
import org.springframework.util.CollectionUtils;
import org.springframework.util.ObjectUtils;

/** One entry of a {@code tags} attribute: plain text, or the prefix of a family followed by expressions. */
public final class TagTemplate {
    private static final String OPENING = "#{";
    private static final int MAX_TAGS = 100_000;

    /** Literal text, or an expression. */
    private record Part(String text, @Nullable CheckedExpression expression) {}

    private final Tag declared;
    private final List<Part> parts;

    private TagTemplate(Tag declared, List<Part> parts) {
        this.declared = declared;
        this.parts = parts;
    }

    /** Reads and checks an attribute's entries. */
    public static List<TagTemplate> parse(
            String[] tags, Method method, ExpressionChecker expressions, FaultReporter faults) {
        return Stream.of(tags)
                .distinct()
                .map(text -> parse(text, method, expressions, faults))
                .toList();
    }

    private static TagTemplate parse(String text, Method method, ExpressionChecker expressions, FaultReporter faults) {
        Tag declared = Tag.parse(PolicyResolver.tagName(text));
        List<Part> parts = new ArrayList<>();
        if (text.startsWith(OPENING)) {
            faults.add(
                    "tags must begin with the name of a family, but one is \"" + text + "\"",
                    "Write a prefix, as in \"product:" + text + "\"");
        } else if (text.contains(OPENING)) {
            try {
                Expression template =
                        new SpelExpressionParser().parseExpression(text, ParserContext.TEMPLATE_EXPRESSION);
                for (Expression part : ((CompositeStringExpression) template).getExpressions()) {
                    String source = part.getExpressionString();
                    parts.add(new Part(
                            source,
                            part instanceof LiteralExpression
                                    ? null
                                    : expressions.parse("tags", source, method, true, faults)));
                }
            } catch (ExpressionException | IllegalStateException e) {
                faults.add(
                        "tags must hold valid SpEL within #{ and }, but one is \"" + text + "\" (" + e.getMessage()
                                + ")",
                        "Correct it");
            }
        }
        return new TagTemplate(declared, parts);
    }

    /** The tag without any value: itself if it is plain text, and otherwise its family. */
    public Tag declared() {
        return declared;
    }

    public boolean hasValues() {
        return !parts.isEmpty();
    }

    public boolean usesResult() {
        return parts.stream()
                .anyMatch(part -> part.expression() != null && part.expression().usesResult());
    }

    /** The tags of one call. A value that is {@code null}, of another type or unreadable stands for the whole family. */
    public List<Tag> read(Warnings warnings, MethodInvocation call, @Nullable Object result) {
        List<String> tags = List.of("");
        try {
            for (Part part : parts) {
                CheckedExpression expression = part.expression();
                List<String> texts = expression == null
                        ? List.of(part.text())
                        : texts(expression.read(call.getThis(), call.getArguments(), result), warnings);
                if (texts == null || (long) texts.size() * tags.size() > MAX_TAGS) {
                    return List.of(declared);
                }
                tags = tags.stream()
                        .flatMap(start -> texts.stream().map(start::concat))
                        .toList();
            }
        } catch (RuntimeException | StackOverflowError e) {
            warn(warnings, "could not be read", "Correct it; \"?.\" steps over a null");
            return List.of(declared);
        }
        return hasValues() ? tags.stream().map(text -> new Tag(text, false)).toList() : List.of(declared);
    }

    private @Nullable List<String> texts(@Nullable Object value, Warnings warnings) {
        boolean array = ObjectUtils.isArray(value) && !(value instanceof byte[] || value instanceof char[]);
        Collection<?> values = array ? CollectionUtils.arrayToList(value) : Collections.singletonList(value);
        List<String> texts = new ArrayList<>();
        for (Object each : value instanceof Collection<?> several ? several : values) {
            if (each == null) {
                return null;
            }
            if (!hasStandardText(each)) {
                warn(
                        warnings,
                        "gave a " + each.getClass().getName(),
                        "Give text, a whole number, a boolean, a UUID, an enum or a java.time value");
                return null;
            }
            texts.add(each instanceof Enum<?> constant ? constant.name() : each.toString());
        }
        return texts;
    }

    private static boolean hasStandardText(Object value) {
        return value instanceof CharSequence
                || value instanceof Character
                || value instanceof Boolean
                || value instanceof UUID
                || value instanceof Enum
                || KeyDigest.isWholeNumber(value.getClass())
                || (value.getClass().getPackageName().equals("java.time")
                        && !value.getClass().isArray()
                        && !(value instanceof InstantSource));
    }

    private void warn(Warnings warnings, String problem, String fix) {
        warnings.once(
                "tag " + declared.name(),
                "has a tag whose value " + problem + ", so it stands for all of " + declared.name() + ". " + fix);
    }
}
