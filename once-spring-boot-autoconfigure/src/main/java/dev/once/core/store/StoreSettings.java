package dev.once.core.store;

import dev.once.core.key.KeyTypes;
import dev.once.core.label.LabelGroup;
import org.jspecify.annotations.Nullable;

/** What all stores of one overload share. */
record StoreSettings(
        Policy policy,
        @Nullable Lifetime lifetime,
        MethodStats stats,
        MethodSwitch methodSwitch,
        LabelGroup labels,
        KeyTypes keyTypes) {}
