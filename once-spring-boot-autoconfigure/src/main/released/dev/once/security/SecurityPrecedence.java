package dev.once.security;

import org.aspectj.lang.annotation.Aspect;
import org.aspectj.lang.annotation.DeclarePrecedence;

/** Tells the AspectJ weaver to put Spring Security's aspects around Once's, so that no hit skips a check. */
@Aspect
@DeclarePrecedence("org.springframework.security..*, dev.once.spring.weaving.OnceAspect")
public final class SecurityPrecedence {}
