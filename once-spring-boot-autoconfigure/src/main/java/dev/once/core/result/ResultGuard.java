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

    public CheckedResult check(@Nullable Object result) {
        if (result == null || EqualityKind.isImmutable(result)) {
            return new CheckedResult(CheckedResult.Kind.CACHEABLE, result);
        }
        if (Failures.isFailedResult(result)) {
            return new CheckedResult(CheckedResult.Kind.FAILED_RESULT, result);
        }
        boolean failure = false;
        for (ResultRule rule : rules) {
            failure |= rule.isFailure(result);
        }
        Object value = forCallers(result);
        if (value == null) {
            return new CheckedResult(CheckedResult.Kind.UNSHAREABLE, result);
        }
        return new CheckedResult(failure ? CheckedResult.Kind.ERROR_RESPONSE : CheckedResult.Kind.CACHEABLE, value);
    }

    private @Nullable Object forCallers(Object result) {
        if (!many) {
            return checkOne(result);
        }
        List<Object> shared = new ArrayList<>();
        for (Object element : (List<?>) result) {
            Object one = checkOne(element);
            if (one == null) {
                return null;
            }
            shared.add(one);
        }
        return Collections.unmodifiableList(shared);
    }

    /** What callers get for a value or one element of a stream, or {@code null}, after a warning, if only one may have it. */
    public @Nullable Object checkOne(Object value) {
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
