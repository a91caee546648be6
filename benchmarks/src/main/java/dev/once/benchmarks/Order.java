package dev.once.benchmarks;

/** An argument from which a key expression takes one part. */
public record Order(String sku, int quantity) {}
