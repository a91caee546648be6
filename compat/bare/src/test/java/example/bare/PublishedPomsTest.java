package example.bare;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.lang.module.ModuleDescriptor.Version;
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
        assertThat(select(LIBRARY, REQUIRED)).containsExactlyInAnyOrder("caffeine", "jspecify", "kryo5");
    }

    @Test
    void starterRequiresOnlyWhatMemoizingNeeds() throws Exception {
        assertThat(select(STARTER, REQUIRED))
                .containsExactlyInAnyOrder(
                        LIBRARY, "spring-boot-starter", "spring-aop", "aspectjweaver", "micrometer-core", "caffeine");
    }

    /** Here Boot's BOM chose the jars. Gradle would take a pom's version instead, wherever that is higher. */
    @ParameterizedTest
    @ValueSource(strings = {LIBRARY, STARTER})
    void nothingAskedForIsNewerThanThisBootsOwn(String artifact) throws Exception {
        assertThat(select(artifact, "//dependency/artifactId")).isNotEmpty().allSatisfy(dependency -> {
            String asked = select(artifact, "//dependency[artifactId='" + dependency + "']/version")
                    .get(0);
            String boots = jar(dependency).getParentFile().getName();
            assertThat(Version.parse(asked)).as(dependency).isLessThanOrEqualTo(Version.parse(boots));
        });
    }

    /** A repository keeps a jar at artifact/version/file. */
    private static File jar(String artifact) {
        return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .map(File::new)
                .filter(jar -> jar.getName()
                        .equals(artifact + "-" + jar.getParentFile().getName() + ".jar"))
                .findFirst()
                .orElseThrow(() -> new AssertionError(artifact + " is not on the class path"));
    }

    private static List<String> select(String artifact, String path) throws Exception {
        File pom = new File(jar(artifact).getPath().replaceFirst("\\.jar$", ".pom"));
        var document = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(pom);
        NodeList nodes =
                (NodeList) XPathFactory.newInstance().newXPath().evaluate(path, document, XPathConstants.NODESET);
        return IntStream.range(0, nodes.getLength())
                .mapToObj(i -> nodes.item(i).getTextContent())
                .toList();
    }
}
