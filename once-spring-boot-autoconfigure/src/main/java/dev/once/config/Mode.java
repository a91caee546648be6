package dev.once.config;

/** How the annotations are applied. */
public enum Mode {
    PROXY,
    ASPECTJ
}
