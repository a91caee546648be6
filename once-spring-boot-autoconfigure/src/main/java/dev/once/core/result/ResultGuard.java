package dev.once.core.result;

import dev.once.OnceScope;
import dev.once.core.key.EqualityKind;
import dev.once.core.support.Failures;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Checks each result of one method before a second caller or a store can get it.
 *
 * @param copies {@code null} if the method's callers get none
 * @param many whether a result is the list of a stream's elements, which reach the callers one by one
 */
public record ResultGuard(
        List<ResultRule> rules, @Nullable Copies copies, OnceScope scope, boolean many, Warnings warnings) {

    /** The guard of a method with no copies and no integrations. */
    public static ResultGuard plain(Warnings warnings) {
        return new ResultGuard(List.of(), null, OnceScope.INSTANCE, false, warnings);
    }

    /** Whether a result reports a failure that the last value may stand in for. */
    public boolean isFailure(@Nullable Object result) {
        if (result != null) {
            for (ResultRule rule : rules) {
                if (rule.isFailure(result)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** What is shared in a result's place, or {@code null}, after a warning, if it may answer only one caller. */
    public @Nullable Object share(Object result) {
        if (!many) {
            return shareOne(result);
        }
        List<Object> shared = new ArrayList<>();
        for (Object element : (List<?>) result) {
            Object one = shareOne(element);
            if (one == null) {
                return null;
            }
            shared.add(one);
        }
        return Collections.unmodifiableList(shared);
    }

    /** As {@link #share}, for a single value or one element of a stream. */
    public @Nullable Object shareOne(Object value) {
        if (EqualityKind.isImmutable(value)
                || Failures.isFailedResult(value)
                || (copies != null && copies.isMaster(value))) {
            return value;
        }
        List<Finding> findings = inspect(value);
        boolean copied = copies != null && copies.isAlways();
        for (Finding finding : findings) {
            if (finding.kind() == Finding.Kind.EDITED && copies != null) {
                copied = true;
            } else if (finding.kind() != Finding.Kind.RISKY) {
                warn(finding);
                return null;
            }
        }
        if (copies == null || !copied) {
            findings.forEach(this::warn);
            return value;
        }
        try {
            return copies.newMaster(value);
        } catch (UncopyableException e) {
            warnings.once(
                    "copy",
                    "returned a result that cannot be copied, so it is not memoized: " + e.getMessage()
                            + ". Return plain data, such as records and collections");
            return null;
        }
    }

    private List<Finding> inspect(Object value) {
        List<Finding> findings = new ArrayList<>();
        ResultParts.visit(value, (part, depth) -> {
            int before = findings.size();
            if (depth <= Finding.SINGLE_USE_DEPTH && Types.isSingleUse(part.getClass())) {
                findings.add(Finding.singleUse(part));
            }
            for (ResultRule rule : rules) {
                Finding finding = rule.inspect(part, depth, scope);
                if (finding != null) {
                    findings.add(finding);
                }
            }
            return findings.size() == before;
        });
        return findings;
    }

    private void warn(Finding finding) {
        warnings.once(finding.topic(), finding.warning());
    }
}
