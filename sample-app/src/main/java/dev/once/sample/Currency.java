package dev.once.sample;

/** The currencies that have an exchange rate. */
enum Currency {
    CHF,
    GBP,
    USD
}
