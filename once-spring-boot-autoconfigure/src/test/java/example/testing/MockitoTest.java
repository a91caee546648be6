package example.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.anyString;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.once.Once;
import dev.once.autoconfigure.OnceAutoConfiguration;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.mockito.Mockito;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.test.context.bean.override.mockito.MockitoBean;
import org.springframework.test.context.bean.override.mockito.MockitoSpyBean;
import org.springframework.test.context.junit.jupiter.SpringJUnitConfig;

@SpringJUnitConfig({MockitoTest.Quotes.class, MockitoTest.Rates.class})
@ImportAutoConfiguration(OnceAutoConfiguration.class)
class MockitoTest {

    static class Quotes {

        @Once
        public String quote(String sku) {
            return "real " + sku;
        }
    }

    static class Rates {

        @Once
        public int rate() {
            return 0;
        }
    }

    @MockitoSpyBean
    Quotes spy;

    @MockitoBean
    Rates mock;

    @Test
    void mockAnswersEveryCall() {
        when(mock.rate()).thenReturn(1, 2);

        assertThat(List.of(mock.rate(), mock.rate())).containsExactly(1, 2);
        verify(mock, times(2)).rate();
    }

    @Test
    void spyCountsTheRunsAndVerificationCanFail() {
        spy.quote("A");
        spy.quote("A");

        verify(spy).quote("A");
        verify(spy, times(1)).quote(anyString());
        verify(spy, never()).quote("B");
        assertThatThrownBy(() -> verify(spy, times(2)).quote("A")).isInstanceOf(AssertionError.class);
        assertThat(spy.quote("B")).isEqualTo("real B");
    }

    @Test
    void spyIsStubbedInEveryStyleWhateverIsStored() {
        spy.quote("A");
        doReturn("first").when(spy).quote("A");
        assertThat(spy.quote("A")).isEqualTo("first");

        spy.quote("other");
        when(spy.quote("A")).thenReturn("second");
        assertThat(List.of(spy.quote("A"), spy.quote("other"))).containsExactly("second", "real other");

        when(spy.quote("B")).thenReturn("third");
        assertThat(spy.quote("B")).isEqualTo("third");

        when(spy.quote(anyString())).thenReturn("any");
        assertThat(List.of(spy.quote("A"), spy.quote(""))).containsOnly("any");
    }

    @Test
    @SuppressWarnings("unchecked")
    void spyCallInsideAnotherMocksVerificationIsStillMemoized() {
        Consumer<String> other = Mockito.mock(Consumer.class);
        other.accept(spy.quote("A"));

        verify(other).accept(spy.quote("A"));
        verify(spy).quote("A");
    }
}
