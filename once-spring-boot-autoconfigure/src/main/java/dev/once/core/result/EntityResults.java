package dev.once.core.result;

import dev.once.core.structure.EntitySupport;
import dev.once.core.support.Warnings;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one method's JPA entities safe. The cache holds a detached copy, and a caller for whom such a copy would not behave as
 * a managed entity does runs the body itself.
 */
public final class EntityResults {

    private final EntitySupport support;
    private final Warnings warnings;
    private final boolean declared;

    // Each is set before the first such result is stored, and stays.
    private volatile boolean found;
    private volatile @Nullable String unloaded;

    /** {@code declared} says that the return type names an entity, at any depth. */
    public EntityResults(EntitySupport support, boolean declared, Warnings warnings) {
        this.support = support;
        this.declared = declared;
        this.warnings = warnings;
        this.found = declared;
    }

    boolean areDeclared() {
        return declared;
    }

    /** Notes that a result holds an entity, and tells whether a copy of it may be cached. */
    boolean noteResult(@Nullable String unloadedAssociation) {
        found = true;
        if (unloaded == null) {
            unloaded = unloadedAssociation;
        }
        // The caller may yet edit its entities, and the commit would then share a copy that lacks those edits.
        return !support.isSavingEdits();
    }

    /** Whether this thread's caller needs managed entities: to have its edits saved, or to load an association. */
    public boolean needsManaged() {
        return found && (support.isSavingEdits() || (unloaded != null && support.hasOpenContext()));
    }

    boolean isSavingEdits() {
        return support.isSavingEdits();
    }

    @Nullable
    BooleanSupplier whileManaged(@Nullable Object entity) {
        return support.whileManaged(entity);
    }

    /** Says why a caller that {@link #needsManaged} is not served, unless its transaction is the reason. */
    public void warnOfBypass() {
        if (!support.isSavingEdits()) {
            warnings.oncePerBean(
                    "unloaded",
                    "is not cached for a caller with an open persistence context, because " + unloaded
                            + " is not loaded in its result and that caller could load it. Load it in the method with a fetch join or an entity graph, "
                            + "return a record, or call it outside open-in-view and transactions");
        }
    }
}
