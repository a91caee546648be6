package example.identity;

import static org.assertj.core.api.Assertions.assertThat;

import example.support.Apps;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TimeZone;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.i18n.LocaleContext;
import org.springframework.context.i18n.LocaleContextHolder;
import org.springframework.context.i18n.SimpleLocaleContext;
import reactor.core.publisher.Mono;

/** The locale is watched as the user is, and a body sees what it would without Once. */
class LocalesTest {

    private final ConfigurableApplicationContext context = Apps.start(Map.of(), Pages.class);
    private final Pages pages = context.getBean(Pages.class);

    @AfterEach
    void close() {
        context.close();
        LocaleContextHolder.resetLocaleContext();
    }

    record ShopLocale(Locale getLocale, String shop) implements LocaleContext {}

    private List<String> learnedIn(Function<String, LocaleContext> locale, Supplier<String> body) {
        return Stream.of("de", "fr", "de")
                .map(name -> {
                    LocaleContextHolder.setLocaleContext(locale.apply(name));
                    return pages.learned(body);
                })
                .toList();
    }

    private static LocaleContext simple(String language) {
        return new SimpleLocaleContext(Locale.forLanguageTag(language));
    }

    private static String language() {
        return LocaleContextHolder.getLocale().getLanguage();
    }

    @Test
    void readAfterAnInnerMethodHasSetAndRestoredTheLocaleIsCounted() {
        Supplier<String> inEnglish = () -> {
            Locale callers = LocaleContextHolder.getLocale();
            LocaleContextHolder.setLocale(Locale.ENGLISH);
            LocaleContextHolder.setLocale(callers);
            return "";
        };

        assertThat(learnedIn(LocalesTest::simple, () -> pages.shared(inEnglish) + language()))
                .containsExactly("1de", "2fr", "1de");
    }

    @Test
    void ownContextCanBeCastAndItsValuesCount() {
        assertThat(learnedIn(
                        shop -> new ShopLocale(Locale.ENGLISH, shop),
                        () -> LocaleContextHolder.getLocaleContext() instanceof ShopLocale own ? own.shop() : "?"))
                .containsExactly("1de", "2fr", "1de");
    }

    @Test
    void ownContextInASubscribersContextCanBeCast() {
        Mono<String> shop = Mono.deferContextual(
                held -> Mono.just(held.<ShopLocale>get("shop").shop()));

        assertThat(Stream.of("de", "fr", "de")
                        .map(name -> pages.later(shop)
                                .contextWrite(held -> held.put("shop", new ShopLocale(Locale.ENGLISH, name)))
                                .block()))
                .containsExactly("1de", "2fr", "1de");
    }

    @Test
    void springsContextCanBeCast() {
        assertThat(learnedIn(
                        LocalesTest::simple,
                        () -> ((SimpleLocaleContext) LocaleContextHolder.getLocaleContext())
                                .getLocale()
                                .getLanguage()))
                .containsExactly("1de", "2fr", "1de");
    }

    @Test
    void contextThatIsALambdaIsWatched() {
        assertThat(learnedIn(name -> () -> Locale.forLanguageTag(name), () -> ""))
                .containsOnly("1");
    }

    @Test
    void threadWithNoLocaleSeesTheDefaultAndSharesWithNoOther() {
        Supplier<String> tag = () -> {
            LocaleContext own = LocaleContextHolder.getLocaleContext();
            return own == null ? "none" : own.getLocale().toLanguageTag();
        };

        assertThat(pages.learned(tag)).isEqualTo("1" + Locale.getDefault().toLanguageTag());
        assertThat(LocaleContextHolder.getLocaleContext()).isNull();
        LocaleContextHolder.setLocale(Locale.KOREA);
        assertThat(pages.learned(tag)).isEqualTo("2ko-KR");
    }

    @Test
    void readThatFindsNoTimeZoneIsSeen() {
        Supplier<String> zone = () -> LocaleContextHolder.getTimeZone().getID();
        LocaleContextHolder.setLocale(Locale.KOREA);
        pages.learned(zone);
        LocaleContextHolder.setTimeZone(TimeZone.getTimeZone("Asia/Seoul"));

        assertThat(pages.learned(zone)).isEqualTo("2Asia/Seoul");
    }

    @Test
    void resultThatHoldsTheContextStaysWithItsLocale() {
        assertThat(Stream.of("de", "fr").map(name -> {
                    LocaleContextHolder.setLocaleContext(simple(name));
                    return pages.any(LocaleContextHolder::getLocaleContext)
                            .getLocale()
                            .getLanguage();
                }))
                .containsExactly("de", "fr");
    }
}
