package dev.once.spring.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.jayway.jsonpath.JsonPath;
import dev.once.Once;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MetadataTest {

    private static <T> T read(String path) throws IOException {
        Path classes = Path.of(URI.create(
                Once.class.getProtectionDomain().getCodeSource().getLocation().toString()));
        return JsonPath.read(
                classes.resolve("META-INF/spring-configuration-metadata.json").toFile(), path);
    }

    @Test
    void everyPropertyHasIdeMetadataWithADescription() throws IOException {
        List<String> expected = new ArrayList<>(OnceProperties.TYPES.keySet());
        expected.add("once.beans");

        assertThat(MetadataTest.<List<String>>read("$.properties[?(@.description && @.type)].name"))
                .containsExactlyInAnyOrderElementsOf(expected);
    }

    @Test
    void manualListsEveryProperty() throws IOException {
        assertThat(Files.readString(Path.of("../docs/configuration.md")))
                .contains(OnceProperties.TYPES.keySet().stream()
                        .map(name -> name.replaceAll(".*\\*\\.", ""))
                        .toList());
    }
}
