package dev.once.core.dependency;

import dev.once.core.flush.TransactionUse;
import dev.once.core.label.ResultInputs;
import dev.once.core.store.Policy;
import java.util.Set;

/**
 * What a run had used at one moment. Take a new one for each decision, because a commit changes it.
 *
 * @param transactions those whose data it read, unless a commit has made that data public
 * @param remaining the nanoseconds until the first thing that it used expires
 * @param complete whether the body and all its async calls had ended
 */
public record Usage(
        ResultInputs inputs,
        Set<TransactionUse> transactions,
        Set<Restriction> restrictions,
        long remaining,
        boolean complete) {

    static final Usage NOTHING = new Usage(ResultInputs.NONE, Set.of(), Set.of(), Policy.NEVER, true);
}
