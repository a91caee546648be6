package example;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    private static final JavaClasses LIBRARY = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.once");

    private static final String CORE = "dev.once dev.once.core com.github.benmanes.caffeine..";
    private static final String UPPER =
            CORE + " dev.once.function dev.once.aop org.aopalliance.. org.springframework..";

    private static final Map<String, String> ALLOWED = Map.ofEntries(
            Map.entry("dev.once", "dev.once"),
            Map.entry("dev.once.core", CORE),
            Map.entry("dev.once.function", "dev.once dev.once.core"),
            Map.entry("dev.once.aop", UPPER + " org.aspectj.."),
            Map.entry("dev.once.scope", UPPER + " jakarta.servlet.. reactor.."),
            Map.entry("dev.once.async", CORE + " reactor.. org.reactivestreams.."),
            Map.entry("dev.once.cluster", UPPER + " tools.jackson.. com.fasterxml.jackson.."),
            Map.entry("dev.once.slow", UPPER),
            Map.entry("dev.once.metrics", CORE + " io.micrometer.."),
            Map.entry("dev.once.actuate", UPPER),
            Map.entry("dev.once.test", UPPER + " org.junit.. org.mockito.."),
            Map.entry("dev.once.autoconfigure", UPPER + " dev.once.. org.slf4j.. org.apache.commons.logging.."));

    @Test
    void eachPackageImportsOnlyThoseAboveItAndItsOwnLibrary() {
        assertThat(LIBRARY.stream().map(JavaClass::getPackageName).distinct())
                .containsExactlyInAnyOrderElementsOf(ALLOWED.keySet());
        ALLOWED.forEach((name, allowed) -> classes()
                .that()
                .resideInAPackage(name)
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage((name + " java.. org.jspecify.. " + allowed).split(" "))
                .check(LIBRARY));
    }

    @Test
    void onlyTheEndpointAndTheWiringKnowBoot() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.once.actuate", "dev.once.autoconfigure")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.springframework.boot..")
                .check(LIBRARY);
    }
}
