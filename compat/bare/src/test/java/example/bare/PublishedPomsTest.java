package example.bare;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathConstants;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.NodeList;

/** Reads the poms that lie beside the jars in the repository. */
class PublishedPomsTest {

    private static final String LIBRARY = "once-spring-boot-autoconfigure";
    private static final String STARTER = "once-spring-boot-starter";
    private static final String REQUIRED = "/project/dependencies/dependency[not(optional='true')]/artifactId";

    @ParameterizedTest
    @ValueSource(strings = {LIBRARY, STARTER})
    void nothingOfTheLibrarysOwnBuildIsPublished(String artifact) throws Exception {
        assertThat(select(artifact, "/project/artifactId")).containsExactly(artifact);
        assertThat(
                        select(
                                artifact,
                                "//parent | //build | //plugin | //profiles | //repositories | //dependencyManagement | //dependency[scope='test']"))
                .isEmpty();
    }

    @Test
    void libraryRequiresNoIntegration() throws Exception {
        assertThat(select(LIBRARY, REQUIRED)).containsExactlyInAnyOrder("caffeine", "jspecify");
    }

    @Test
    void starterRequiresOnlyWhatMemoizingNeeds() throws Exception {
        assertThat(select(STARTER, REQUIRED))
                .containsExactlyInAnyOrder(
                        LIBRARY, "spring-boot-starter", "spring-aop", "aspectjweaver", "micrometer-core", "caffeine");
    }

    private static List<String> select(String artifact, String path) throws Exception {
        File pom = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(jar -> new File(jar).getName().startsWith(artifact))
                .map(jar -> new File(jar.replaceFirst("\\.jar$", ".pom")))
                .findFirst()
                .orElseThrow();
        var document = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(pom);
        NodeList nodes =
                (NodeList) XPathFactory.newInstance().newXPath().evaluate(path, document, XPathConstants.NODESET);
        return IntStream.range(0, nodes.getLength())
                .mapToObj(i -> nodes.item(i).getTextContent())
                .toList();
    }
}
