package dev.once.integration.web;

import dev.once.core.dependency.Dependencies;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.config.ConfigurableBeanFactory;
import org.springframework.beans.factory.config.Scope;

/** Stands in front of the scope of request or session beans, so that a run which uses one answers only its own request. */
public record WatchedBeanScope(Scope scope, boolean ofSession) implements Scope {

    public static void install(ConfigurableBeanFactory beans) {
        for (String name : List.of("request", "session")) {
            Scope scope = beans.getRegisteredScope(name);
            if (scope != null) {
                beans.registerScope(name, new WatchedBeanScope(scope, name.equals("session")));
            }
        }
    }

    @Override
    public Object get(String name, ObjectFactory<?> factory) {
        noteRead(ofSession);
        return scope.get(name, factory);
    }

    static void noteRead(boolean ofSession) {
        Dependencies run = Dependencies.current();
        if (run != null) {
            run.readScoped(ofSession);
        }
    }

    @Override
    public @Nullable Object remove(String name) {
        return scope.remove(name);
    }

    @Override
    public void registerDestructionCallback(String name, Runnable callback) {
        scope.registerDestructionCallback(name, callback);
    }

    @Override
    public @Nullable Object resolveContextualObject(String key) {
        return scope.resolveContextualObject(key);
    }

    @Override
    public @Nullable String getConversationId() {
        return scope.getConversationId();
    }
}
