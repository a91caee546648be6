package dev.once.core.support;

import java.util.Collection;
import java.util.stream.Collectors;

/** Every fault found in annotations and properties, in one report. */
public final class MisuseException extends IllegalStateException {

    private static final long serialVersionUID = 1L;

    public MisuseException(Collection<String> faults) {
        super("Once is misused in " + faults.size() + (faults.size() == 1 ? " place:" : " places:")
                + faults.stream().map(fault -> "\n  - " + fault).collect(Collectors.joining()));
    }
}
