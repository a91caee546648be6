package example.keys;

import static org.assertj.core.api.Assertions.assertThat;

import dev.once.Once;
import dev.once.OnceCache;
import example.support.Apps;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Two hosts at one IP address are two keys, though the JDK calls them equal. */
class AddressesTest {

    private static final List<String> HOSTS = List.of("localhost", "127.0.0.1", "localhost");

    static class Sites {
        private int runs;

        @Once
        public int fetch(Object address) {
            return ++runs;
        }
    }

    interface Form {
        Object of(String host) throws IOException;
    }

    record Link(URL url) {}

    record Page(String title, List<Link> links) {}

    static class Feed {
        final URL url;

        Feed(URL url) {
            this.url = url;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Feed feed && url.equals(feed.url);
        }

        @Override
        public int hashCode() {
            return url.hashCode();
        }
    }

    private static URL url(String host) throws IOException {
        return URI.create("http://" + host + "/").toURL();
    }

    private static InetAddress address(String host) throws IOException {
        return InetAddress.getByAddress(host, new byte[] {127, 0, 0, 1});
    }

    static Stream<Form> forms() {
        return Stream.of(
                AddressesTest::url,
                AddressesTest::address,
                host -> new InetSocketAddress(address(host), 80),
                host -> List.of(Optional.of(url(host))),
                host -> Map.of("home", new URL[] {url(host)}),
                host -> new Page("home", List.of(new Link(url(host)))),
                host -> new Feed(url(host)));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void addressIsKeyedByItsText(Form form) {
        Apps.with(Sites.class).run(context -> {
            List<Integer> runs = new ArrayList<>();
            for (String host : HOSTS) {
                runs.add(context.getBean(Sites.class).fetch(form.of(host)));
            }

            assertThat(runs).containsExactly(1, 2, 1);
        });
    }

    @Test
    void forgettingOneHostSparesTheOther() {
        Apps.with(Sites.class).run(context -> {
            Sites sites = context.getBean(Sites.class);
            sites.fetch(url("localhost"));
            sites.fetch(url("127.0.0.1"));
            context.getBean(OnceCache.class).forgetCall(sites, "fetch", url("localhost"));

            assertThat(List.of(sites.fetch(url("localhost")), sites.fetch(url("127.0.0.1"))))
                    .containsExactly(3, 2);
        });
    }
}
