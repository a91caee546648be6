package dev.once.spring.weaving;

import org.aspectj.lang.ProceedingJoinPoint;
import org.aspectj.lang.annotation.Around;
import org.aspectj.lang.annotation.Aspect;
import org.jspecify.annotations.Nullable;

/** The aspect for the AspectJ weaver. It is inert unless an open context has {@code once.mode=aspectj}. */
@Aspect
public final class OnceAspect {

    private static final OnceAspect INSTANCE = new OnceAspect();

    /** The weaver calls this, and would add it only if it were told to weave this jar too. */
    public static OnceAspect aspectOf() {
        return INSTANCE;
    }

    /** The weaver's companion to {@link #aspectOf()}. */
    public static boolean hasAspect() {
        return true;
    }

    /** Applies the annotations of the executing method. */
    @Around("execution(@(dev.once.Once || dev.once.OnceFlush || dev.once.OnceFlush.List) * *(..))"
            + " || execution(@(@dev.once.Once *) * *(..))"
            + " || execution(@(@dev.once.OnceFlush *) * *(..))"
            + " || execution(@(@dev.once.OnceFlush.List *) * *(..))")
    public @Nullable Object advise(ProceedingJoinPoint point) throws Throwable {
        return WovenInvocation.advise(point);
    }
}
