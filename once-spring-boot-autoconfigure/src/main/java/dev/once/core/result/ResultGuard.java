package dev.once.core.result;

import dev.once.OnceScope;
import dev.once.core.key.EqualityKind;
import dev.once.core.structure.Comparison;
import dev.once.core.support.Failures;
import dev.once.core.support.Types;
import dev.once.core.support.Warnings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Checks each result of one method before a second caller or a store can get it.
 *
 * @param copies {@code null} if the method's callers get none
 * @param entities {@code null} if it cannot return an entity, or shares those as they are
 * @param many whether a result is the list of a stream's elements, which reach the callers one by one
 */
public record ResultGuard(
        List<ResultRule> rules,
        @Nullable Copies copies,
        @Nullable EntityResults entities,
        OnceScope scope,
        boolean many,
        Warnings warnings) {

    /** The guard of a method with no copies and no integrations. */
    public static ResultGuard plain(Warnings warnings) {
        return new ResultGuard(List.of(), null, null, OnceScope.INSTANCE, false, warnings);
    }

    public CheckedResult check(@Nullable Object result) {
        if (result == null || EqualityKind.isImmutable(result)) {
            return new CheckedResult(CheckedResult.Kind.CACHEABLE, result);
        }
        if (Failures.isFailedResult(result)) {
            return new CheckedResult(CheckedResult.Kind.FAILED_RESULT, result);
        }
        boolean failure = isFailure(result);
        CheckedResult checked = many ? checkEach((List<?>) result) : checkOne(result);
        return failure && checked.isCacheable()
                ? new CheckedResult(CheckedResult.Kind.ERROR_RESPONSE, checked.value())
                : checked;
    }

    /** Whether a result reports a failure, although it was returned. */
    public boolean isFailure(@Nullable Object result) {
        if (result == null) {
            return false;
        }
        for (ResultRule rule : rules) {
            if (rule.isFailure(result)) {
                return true;
            }
        }
        return Failures.isFailedResult(result);
    }

    private CheckedResult checkEach(List<?> elements) {
        List<@Nullable Object> values = new ArrayList<>();
        for (Object element : elements) {
            CheckedResult one = checkOne(element);
            if (!one.isCacheable()) {
                return new CheckedResult(one.kind(), elements);
            }
            values.add(one.value());
        }
        return new CheckedResult(CheckedResult.Kind.CACHEABLE, Collections.unmodifiableList(values));
    }

    /** Checks a single value, or one element of a stream. */
    public CheckedResult checkOne(Object value) {
        if (EqualityKind.isImmutable(value)
                || Failures.isFailedResult(value)
                || (copies != null && copies.isMaster(value))) {
            return new CheckedResult(CheckedResult.Kind.CACHEABLE, value);
        }
        List<Finding> findings = inspect(value);
        Copying when = copies == null ? Copying.FOR_ENTITIES : copies.when();
        boolean copied = when == Copying.ALWAYS || (entities != null && entities.areDeclared());
        for (Finding finding : findings) {
            if (finding.kind() == Finding.Kind.ENTITY) {
                copied |= entities != null;
            } else if (finding.kind() == Finding.Kind.EDITED && (when != Copying.FOR_ENTITIES || copied)) {
                copied = true;
            } else {
                warn(finding);
                return new CheckedResult(CheckedResult.Kind.UNSHAREABLE, value);
            }
        }
        if (copies != null && copied) {
            return copy(copies, value);
        }
        findings.forEach(this::warn);
        return new CheckedResult(CheckedResult.Kind.CACHEABLE, value);
    }

    private CheckedResult copy(Copies own, Object value) {
        Copier.Checked master;
        try {
            master = own.newMaster(value);
        } catch (UncopyableException e) {
            warnings.once(
                    "copy",
                    "returned a result that cannot be copied, so it is not memoized: " + e.getMessage()
                            + ". Return plain data, such as records and collections");
            return new CheckedResult(CheckedResult.Kind.UNSHAREABLE, value);
        }
        Comparison seen = master.comparison();
        if (entities != null && (seen.entity() != null || seen.unloaded() != null)) {
            BooleanSupplier managed = lendsEntities() ? entities.whileManaged(seen.entity()) : null;
            if (managed != null) {
                own.lendOriginal(master.copy(), value, managed);
            }
            return entities.noteResult(seen.unloaded())
                    ? new CheckedResult(CheckedResult.Kind.ENTITIES, master.copy())
                    : new CheckedResult(CheckedResult.Kind.UNSHAREABLE, value);
        }
        if (seen.unloaded() != null) {
            warnings.once(
                    "copy",
                    "returned a result that cannot be copied, so it is not memoized: " + seen.unloaded()
                            + " is a lazy association that is not loaded. Load it in the method");
            return new CheckedResult(CheckedResult.Kind.UNSHAREABLE, value);
        }
        return new CheckedResult(CheckedResult.Kind.CACHEABLE, master.copy());
    }

    /** Whether this thread's caller must run the body itself, because a detached copy of an entity would not do. */
    public boolean needsManagedEntities() {
        return entities != null && entities.needsManaged();
    }

    /** As {@link #needsManagedEntities()}, for a caller who has looked the call up and found this value, or none. */
    public boolean needsManagedEntities(@Nullable Object stored) {
        if (entities == null || !entities.needsManaged()) {
            return false;
        }
        return !lendsEntities()
                || entities.isSavingEdits()
                || (stored != null && copies != null && !copies.lendsOriginal(stored));
    }

    /** Whether callers get the original while their persistence context manages it. Only a request's callers share one. */
    private boolean lendsEntities() {
        return scope == OnceScope.REQUEST && !many && copies != null && copies.when() == Copying.FOR_ENTITIES;
    }

    private List<Finding> inspect(Object value) {
        List<Finding> findings = new ArrayList<>();
        ResultParts.visit(value, (part, depth) -> {
            int before = findings.size();
            if (depth <= Finding.SINGLE_USE_DEPTH && Types.isUsedUpByReading(part)) {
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
