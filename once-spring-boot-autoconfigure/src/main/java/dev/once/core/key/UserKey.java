package dev.once.core.key;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A signed-in user as part of a key. One is made for every call, so it builds sets only if the order differs. */
public final class UserKey {
    private final String name;
    private final Object[] authorities;
    private final List<String> rest;

    /** Takes over the authorities, which are texts, and whatever else tells users apart. Neither order nor repetition counts. */
    public UserKey(String name, Object[] authorities, List<String> rest) {
        this.name = name;
        this.authorities = authorities;
        this.rest = rest;
    }

    /** The name, the set of authorities and the set of the rest, as a key in Redis has them. */
    public List<Object> parts() {
        return List.of(name, Set.copyOf(Arrays.asList(authorities)), Set.copyOf(rest));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof UserKey user
                && name.equals(user.name)
                && ((Arrays.equals(authorities, user.authorities) && rest.equals(user.rest))
                        || parts().equals(user.parts()));
    }

    @Override
    public int hashCode() {
        return rest.isEmpty()
                ? name.hashCode()
                : name.hashCode() + Set.copyOf(rest).hashCode();
    }
}
