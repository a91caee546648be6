package dev.once.sample.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.sample.support.Sample;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

class PageTest {

    private static final String QUOTES = "[data-bean=quoteService] ";

    @AutoClose
    private static Browser browser;

    @AutoClose
    private Sample sample;

    @BeforeEach
    void open() {
        // Not in @BeforeAll, where a skip would go unreported for the single tests.
        if (browser == null) {
            browser = new Browser();
        }
        sample = Sample.start();
        open(1040, 1210);
    }

    @Test
    void quoteIsComputedRememberedFlushedAndDisabledByClicks() throws IOException {
        String first = askFor("Computed");
        assertThat(browser.find("#price").getText()).isEqualTo("€34.40, 14% off €40.00");
        assertThat(browser.find("#time").getText()).matches("\\d+\\.\\d ms");
        assertThat(askFor("Remembered")).isEqualTo(first);

        browser.find(QUOTES + ".flush").click();
        browser.awaitText("#notice", "Flushed 1 entry of quoteService");
        String second = askFor("Computed");
        assertThat(second).isNotEqualTo(first);
        assertThat(askFor("Remembered")).isEqualTo(second);

        browser.find(QUOTES + ".switch").click();
        browser.awaitText(QUOTES + ".state", "Off");
        assertThat(askFor("Computed")).isNotEqualTo(second);
        browser.awaitText(QUOTES + "[data-figure=bypasses]", "1");

        browser.find(QUOTES + ".switch").click();
        browser.awaitText(QUOTES + ".state", "On");
        assertThat(askFor("Remembered")).isEqualTo(second);
        browser.awaitText(QUOTES + "[data-figure=hits]", "3");
        browser.awaitText(QUOTES + "[data-figure=misses]", "2");
        assertThat(browser.find("#plot").getAccessibleName()).endsWith("hits: 3, misses: 2");
        assertThat(browser.evaluate(
                        "[...document.querySelectorAll('#plot .hit')].some(bar => bar.getBBox().height > 0)"))
                .isEqualTo(true);
        assertThat((List<?>) browser.evaluate("performance.getEntriesByType('resource').map(entry => entry.name)"))
                .isNotEmpty()
                .allMatch(url -> url.toString().startsWith(sample.url("/")));
    }

    @Test
    void newPriceShowsWhichResultsWent() throws IOException {
        askFor("Computed");
        askFor("Remembered");
        browser.find("#reprice .primary").click();

        browser.awaitText("#went", "Went and were computed again: Basket 1, Quote A-100.");
        assertThat(browser.find("#results").getText().replaceAll("\\s+", " "))
                .matches("Basket 1 €\\S+ Went Quote A-100 €38.70 Went Quote A-200 €\\S+ Kept "
                        + "Basket 2 €\\S+ Kept Quote B-100 €\\S+ Kept Quote B-200 €\\S+ Kept");
        browser.find("#ask button").click();
        browser.awaitText("#price", "€38.70, 14% off €45.00");
        browser.awaitText(QUOTES + "[data-figure=hits]", "4");
        browser.screenshot("page.png");

        browser.find("#total").click();
        browser.awaitText("#went", "Every result was kept.");

        sample.close();
        browser.find("#total").click();
        browser.awaitText("#basket-problem", "The sample does not answer. Is it running?");
    }

    @Test
    void checkFindsAPriceThatChangedUnseen() {
        sample.quoteId("B-200");

        browser.find("#unseen").click();

        browser.eventually(() -> assertThat(browser.find("#steps").getText())
                .contains(
                        "B-200 from €95.00 to €96.00", "Once reported a difference in listPrice", "flushed the table"));
        assertThat(sample.get("/quotes/B-200").json().get("listPrice").asInt()).isEqualTo(96);
    }

    @Test
    void worksByKeyboardAndFitsAPhone() throws IOException {
        open(320, 2500);

        browser.press(Keys.TAB, "b-200", Keys.ENTER);
        browser.awaitText("#product", "Bookshelf (B-200)");
        browser.press(Keys.TAB, Keys.TAB, Keys.ARROW_DOWN, Keys.TAB, "1000000", Keys.ENTER);
        browser.awaitText("#went", "Went and were computed again: Basket 1, Quote A-200.");
        browser.press(Keys.TAB, Keys.TAB, Keys.TAB, Keys.TAB, Keys.TAB, Keys.ENTER);
        browser.awaitText("#notice", "Flushed 6 entries of quoteService and of what follows it");
        browser.press(Keys.TAB, Keys.SPACE);
        browser.awaitText(QUOTES + ".state", "Off");

        assertThat(browser.focused().getAccessibleName()).isEqualTo("Enable quoteService");
        assertThat(browser.evaluate("document.documentElement.scrollWidth")).isEqualTo(320L);
        browser.screenshot("page-phone.png");
    }

    @Test
    void problemsAreShownAsText() {
        askFor("Computed");
        for (String typed : List.of("<b>bold", "<b>bold</b>", "A-100?x#y", "A-100;x", "..", "Z-999")) {
            browser.find("#sku").clear();
            browser.find("#sku").sendKeys(typed, Keys.ENTER);

            browser.eventually(
                    () -> assertThat(browser.find("#problem").getText()).contains(typed));
            assertThat(browser.find("#quote").isDisplayed()).isFalse();
        }

        sample.post("/actuator/once", "{\"enabled\":false}").ok();
        browser.awaitText(QUOTES + ".state", "Off");
        browser.find(QUOTES + ".switch").click();
        browser.awaitText("#notice", "quoteService stays disabled while the global switch is off");

        sample.close();
        browser.awaitText("#offline", "The sample does not answer. Is it running?");
    }

    private void open(int width, int height) {
        browser.open(sample.url("/"), width, height);
        browser.awaitText(QUOTES + ".state", "On");
    }

    /** Asks for a quote whose origin differs from the one on show, and returns its id. */
    private static String askFor(String origin) {
        browser.find("#ask button").click();
        browser.awaitText("#origin", origin);
        return browser.find("#quote-id").getText();
    }
}
