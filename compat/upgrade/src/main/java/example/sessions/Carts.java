package example.sessions;

import dev.once.Once;
import jakarta.servlet.http.HttpServletRequest;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.security.access.prepost.PostFilter;
import org.springframework.security.authorization.method.AuthorizeReturnObject;
import org.springframework.stereotype.Component;
import org.springframework.web.context.annotation.SessionScope;

/** One session-scoped bean for each kind of object that Once adds to a stored session. */
public final class Carts {

    private Carts() {}

    /** The proxies go by this interface, since the next JVM would not have a generated subclass. */
    public interface Cart {

        void add(String item);

        List<String> items();

        int runs();
    }

    abstract static class Contents implements Cart, Serializable {

        private static final long serialVersionUID = 1L;

        private final ArrayList<String> items = new ArrayList<>();
        private int runs;

        @Override
        public void add(String item) {
            items.add(item);
        }

        @Override
        public int runs() {
            return runs;
        }

        List<String> read() {
            runs++;
            return new ArrayList<>(items);
        }
    }

    @Component("plain")
    @SessionScope(proxyMode = ScopedProxyMode.NO)
    static class Plain extends Contents {

        private static final long serialVersionUID = 1L;

        @Once
        @Override
        public List<String> items() {
            return read();
        }
    }

    @Component("filtered")
    @SessionScope(proxyMode = ScopedProxyMode.NO)
    static class Filtered extends Contents {

        private static final long serialVersionUID = 1L;

        @Once
        @PostFilter("filterObject == authentication.name")
        @Override
        public List<String> items() {
            return read();
        }
    }

    @Component("authorized")
    @SessionScope(proxyMode = ScopedProxyMode.NO)
    static class Authorized extends Contents {

        private static final long serialVersionUID = 1L;

        @Once
        @AuthorizeReturnObject
        @Override
        public List<String> items() {
            return read();
        }
    }

    @Component("injected")
    @SessionScope(proxyMode = ScopedProxyMode.NO)
    static class Injected extends Contents {

        private static final long serialVersionUID = 1L;

        private final HttpServletRequest request;

        Injected(HttpServletRequest request) {
            this.request = request;
        }

        @Override
        public void add(String item) {
            super.add(item + " for " + request.getParameter("user"));
        }

        @Once
        @Override
        public List<String> items() {
            return read();
        }
    }
}
