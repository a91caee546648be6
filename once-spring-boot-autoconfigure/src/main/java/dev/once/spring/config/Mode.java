package dev.once.spring.config;

/** How the annotations are applied. */
public enum Mode {
    PROXY,
    ASPECTJ
}
