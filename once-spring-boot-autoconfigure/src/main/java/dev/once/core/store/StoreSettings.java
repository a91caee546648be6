package dev.once.core.store;

import org.jspecify.annotations.Nullable;

/** What all stores of one overload share. */
record StoreSettings(Policy policy, @Nullable Lifetime lifetime, MethodStats stats, MethodSwitch methodSwitch) {}
