package example.startup;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Jvm;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("fork")
class RestartTest {

    /** Spring's caches hold classes softly, which is no leak. */
    private static final List<String> CLEAR_SOFT_REFERENCES = List.of("-XX:SoftRefLRUPolicyMSPerMB=0");

    /** With only the application reloaded, as DevTools does, and with Once reloaded too, as in a redeployed war. */
    @ParameterizedTest
    @ValueSource(strings = {"example.startup.restarted.", "example.startup.restarted.,dev.once."})
    void fiftyRestartsLeaveNoThreadAndNoClassLoader(String reloaded) throws Exception {
        assertThat(Jvm.run(CLEAR_SOFT_REFERENCES, Restarts.class, "50", reloaded))
                .contains("50 restarts left 0 class loaders and the threads []");
    }
}
