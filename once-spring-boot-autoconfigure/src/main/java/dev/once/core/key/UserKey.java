package dev.once.core.key;

import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A signed-in user as part of a key. One is made for every call, so it builds sets only if the order differs. */
public final class UserKey {
    private final String name;
    private final Object[] authorities;
    private final List<String> issuers;

    /** Takes over the authorities, which are texts, and the issuers. Neither order nor repetition counts in either. */
    public UserKey(String name, Object[] authorities, List<String> issuers) {
        this.name = name;
        this.authorities = authorities;
        this.issuers = issuers;
    }

    /** The name, the set of authorities and the set of issuers, as a key in Redis has them. */
    public List<Object> parts() {
        return List.of(name, Set.copyOf(Arrays.asList(authorities)), Set.copyOf(issuers));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof UserKey user
                && name.equals(user.name)
                && ((Arrays.equals(authorities, user.authorities) && issuers.equals(user.issuers))
                        || parts().equals(user.parts()));
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }
}
