package dev.once.core.flush;

import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Results to remove.
 *
 * @param targets works out what it reaches, anew each time that it applies
 * @param commands what other nodes are to hear
 */
public record FlushRequest(Supplier<List<FlushTarget>> targets, List<ClusterCommand> commands) {

    /** The part that a transaction repeats when it ends, given what it reaches now; {@code null} if there is none. */
    @Nullable
    FlushRequest transactionalPart(List<FlushTarget> now) {
        // Other nodes may have transactional methods under a tag, whatever this one has.
        boolean open =
                commands.stream().anyMatch(command -> now.isEmpty() || command.kind() == ClusterCommand.Kind.TAG);
        return open || now.stream().anyMatch(FlushTarget::transactional)
                ? new FlushRequest(
                        () -> targets.get().stream()
                                .filter(FlushTarget::transactional)
                                .toList(),
                        commands)
                : null;
    }
}
