package dev.once.core.dependency;

import dev.once.core.flush.TransactionUse;
import dev.once.core.label.ResultInputs;
import dev.once.core.store.Lifetime;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a run had used at one moment. Take a new one for each decision, because a commit changes it.
 *
 * @param began when the run began, on the flush clock
 * @param follows whether its result is flushed with those that it used
 * @param transactions those whose data it read, unless a commit has made that data public
 * @param remaining the nanoseconds until the first thing that it used expires or is due for a refresh
 * @param usable the nanoseconds until one of those things must not be used even for a stale answer
 * @param usedRefused whether it used a failure, or a result that was not fit to be cached
 * @param own what its own settings give its result, or {@code null} if that is a failure or is refused
 * @param complete whether the body and all its async calls had ended
 */
public record Usage(
        long began,
        boolean follows,
        ResultInputs inputs,
        Set<TransactionUse> transactions,
        Set<Restriction> restrictions,
        long remaining,
        long usable,
        boolean usedRefused,
        @Nullable Lifetime own,
        boolean complete) {}
