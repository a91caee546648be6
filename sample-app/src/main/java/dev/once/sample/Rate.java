package dev.once.sample;

import java.math.BigDecimal;

/**
 * What one euro buys.
 *
 * @param reading counts the source's answers, so a remembered rate keeps its number
 */
record Rate(Currency currency, BigDecimal perEuro, long reading) {}
