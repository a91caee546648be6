package example.full;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.verify;

import java.util.UUID;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;

@Tag("own-context")
@SpringBootTest(properties = "once.cluster.enabled=false")
class SpyTest {

    @MockitoSpyBean
    private Quotes quotes;

    /** The second repetition would see no run if results outlived a test. */
    @RepeatedTest(2)
    void spySeesOnlyTheRun() {
        assertThat(quotes.quote("A")).isEqualTo(quotes.quote("A"));

        verify(quotes).quote("A");
    }

    @Test
    void stubBeatsAnEarlierResult() {
        quotes.quote("A");
        UUID stubbed = UUID.randomUUID();

        doReturn(stubbed).when(quotes).quote("A");

        assertThat(quotes.quote("A")).isEqualTo(stubbed);
    }
}
