package dev.once.benchmarks;

/** An argument that is a record. */
public record Order(String sku, int quantity) {}
