package dev.once.core.store;

import dev.once.core.key.KeyTypes;
import dev.once.core.label.LabelGroup;

/** What all stores of one overload share. */
record StoreSettings(
        Policy policy,
        Lifetime lifetime,
        MethodStats stats,
        MethodSwitch methodSwitch,
        LabelGroup labels,
        KeyTypes keyTypes,
        MemoryAccount memory) {}
