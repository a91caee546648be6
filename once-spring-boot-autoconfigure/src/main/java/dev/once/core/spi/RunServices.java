package dev.once.core.spi;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.once.core.flush.TransactionResolver;
import dev.once.support.BackgroundThreads;

/** What the core needs from its surroundings. */
public record RunServices(
        Ticker ticker, TransactionResolver transactions, BackgroundThreads background, RunListener listener) {}
