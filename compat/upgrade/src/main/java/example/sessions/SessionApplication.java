package example.sessions;

import dev.once.OnceCache;
import example.sessions.Carts.Cart;
import jakarta.servlet.ServletContext;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.catalina.Globals;
import org.apache.catalina.WebResourceRoot;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.annotation.method.configuration.EnableGlobalMethodSecurity;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

/** Tomcat stores its sessions in a folder when it stops, and reads them when it starts. */
@SpringBootApplication
@RestController
// The advice of @EnableMethodSecurity is not serializable, so no stored session holds that.
@EnableGlobalMethodSecurity(prePostEnabled = true)
@SuppressWarnings("deprecation")
public class SessionApplication {

    /** Begins the line that gives the port. */
    static final String PORT = "port ";

    private final BeanFactory beans;

    SessionApplication(BeanFactory beans) {
        this.beans = beans;
    }

    /** Takes the folder, and serves until its input ends. */
    public static void main(String[] arguments) throws IOException {
        try (ConfigurableApplicationContext context = start(arguments[0])) {
            System.out.println(PORT + port(context));
            System.in.readAllBytes();
        }
    }

    static ConfigurableApplicationContext start(String folder) {
        return new SpringApplicationBuilder(SessionApplication.class)
                .properties(
                        "server.address=127.0.0.1",
                        "server.port=0",
                        "server.shutdown=immediate",
                        "server.servlet.session.persistent=true",
                        "server.servlet.session.store-dir=" + folder,
                        // Boot 3 would guard the routes too, and the caller here is a parameter.
                        "spring.autoconfigure.exclude="
                                + "org.springframework.boot.autoconfigure.security.servlet.SecurityAutoConfiguration,"
                                + "org.springframework.boot.autoconfigure.security.servlet.UserDetailsServiceAutoConfiguration",
                        "spring.aop.proxy-target-class=false")
                .run();
    }

    static int port(ConfigurableApplicationContext context) {
        return context.getEnvironment().getRequiredProperty("local.server.port", Integer.class);
    }

    /** Tomcat would store them after the context has closed, when a proxy's bean factory is no longer serializable. */
    @EventListener(ContextClosedEvent.class)
    void storeSessions() throws IOException {
        WebResourceRoot root =
                (WebResourceRoot) beans.getBean(ServletContext.class).getAttribute(Globals.RESOURCES_ATTR);
        root.getContext().getManager().unload();
    }

    @PostMapping("/{name}/{action}")
    String act(@PathVariable String name, @PathVariable String action, @RequestParam String user, HttpSession session)
            throws IOException {
        SecurityContextHolder.getContext().setAuthentication(new TestingAuthenticationToken(user, "", "ROLE_USER"));
        try {
            Cart cart = beans.getBean(name, Cart.class);
            switch (action) {
                case "add" -> cart.add(user);
                case "flush" -> beans.getBean(OnceCache.class).flush(name);
                case "editResult" -> cart.items().clear();
                case "keepIfStorable" -> {
                    return keepIfStorable(name, session) ? "kept" : "dropped";
                }
                case "read" -> {
                    List<String> items = cart.items();
                    return items + " after run " + cart.runs();
                }
                default -> throw new IllegalArgumentException("Unknown action: " + action);
            }
            return "done";
        } finally {
            SecurityContextHolder.clearContext();
        }
    }

    /** One bean that cannot be stored would cost Tomcat the whole session. */
    private static boolean keepIfStorable(String name, HttpSession session) throws IOException {
        try (ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream())) {
            out.writeObject(session.getAttribute(name));
            return true;
        } catch (NotSerializableException e) {
            System.out.println("The bean " + name + " cannot be stored: " + e);
            session.removeAttribute(name);
            return false;
        }
    }
}
