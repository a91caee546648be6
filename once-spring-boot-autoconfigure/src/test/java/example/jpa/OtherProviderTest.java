package example.jpa;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import dev.once.Once;
import example.support.Apps;
import jakarta.persistence.EntityManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronizationManager;

@ExtendWith(OutputCaptureExtension.class)
class OtherProviderTest {

    static class Prices {
        @Once
        public Object price() {
            return new Object();
        }
    }

    @Test
    void contextThatCannotBeInspectedSharesNothingAndSaysWhy(CapturedOutput output) {
        EntityManager foreign = mock(EntityManager.class);
        when(foreign.isOpen()).thenReturn(true);
        Apps.with(Prices.class).run(context -> {
            Prices prices = context.getBean(Prices.class);
            TransactionSynchronizationManager.bindResource(this, new EntityManagerHolder(foreign));
            try {
                assertThat(prices.price()).isNotSameAs(prices.price());
            } finally {
                TransactionSynchronizationManager.unbindResource(this);
            }

            assertThat(prices.price()).isSameAs(prices.price());
            assertThat(output.getAll())
                    .containsOnlyOnce("only Hibernate shows its unsaved edits")
                    .containsOnlyOnce("cannot tell when its caller's EntityManager was opened")
                    .contains("spring.jpa.open-in-view=false");
        });
    }
}
