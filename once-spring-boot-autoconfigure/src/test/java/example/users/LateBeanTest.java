package example.users;

import static example.support.Users.as;
import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import example.support.Apps;
import example.support.Body;
import example.support.Task;
import example.support.Tenant;
import example.support.Users;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;

/** A bean that Once first sees after start-up may vary by a contributor that no other method has named. */
class LateBeanTest {
    static class Pages {
        @Autowired
        Body body;

        @Once
        public String header() {
            return body.run() + Users.current();
        }
    }

    static class Depots {
        @Once(varyBy = "tenant")
        public String nearest() {
            return "depot";
        }
    }

    @Test
    void waiterOfARunInFlightStillGetsNoOtherUsersResult() throws Exception {
        try (var context = Apps.start(Map.of(), Body.class, Tenant.class, Pages.class)) {
            Pages pages = context.getBean(Pages.class);
            Body.Gate gate = context.getBean(Body.class).holdNext();
            Task<String> ann = Task.start(() -> as("ann", pages::header));
            gate.awaitEntered();
            Task<String> bob = Task.waiting(() -> as("bob", pages::header));
            Apps.register(context, Depots.class);
            context.getBean(Depots.class).nearest();
            gate.open();
            assertThat(List.of(ann.get(), bob.get())).containsExactly("1ann", "2bob");
        }
    }
}
