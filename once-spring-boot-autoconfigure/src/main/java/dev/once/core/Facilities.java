package dev.once.core;

import com.github.benmanes.caffeine.cache.Ticker;

/** What the core needs from its surroundings. */
public record Facilities(Ticker ticker, Transactions transactions, Background background, RunWatcher watcher) {}
