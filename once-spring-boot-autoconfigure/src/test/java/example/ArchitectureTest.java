package example;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.once.core.support.StackFrames;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses LIBRARY = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.once");

    /** The packages in order, each with the libraries that it may use. Those of one row do not know each other. */
    private static final String LAYERS = """
            .
            core.support
            core.key
            core.structure
            core.label
            core.store com.github.benmanes.caffeine
            core.flush
            core.spi com.github.benmanes.caffeine
            core.dependency com.github.benmanes.caffeine
            core.result com.github.benmanes.caffeine
            core.run com.github.benmanes.caffeine
            core.control com.github.benmanes.caffeine
            function com.github.benmanes.caffeine
            spring.config org.springframework com.fasterxml.jackson.annotation
            spring.annotation org.springframework
            spring.expression org.springframework
            spring.key org.springframework org.aopalliance
            spring.interceptor org.springframework org.aopalliance kotlin kotlinx
            spring.advice org.springframework org.aopalliance com.github.benmanes.caffeine
            spring.proxy org.springframework org.aopalliance, spring.weaving org.springframework org.aopalliance org.aspectj
            integration.redis.codec org.springframework tools.jackson com.fasterxml.jackson, integration.redis.sync, integration.jdbc.sql
            integration.jdbc.catalog, integration.transaction org.springframework reactor com.github.benmanes.caffeine
            integration.jdbc javax.sql org.springframework org.aopalliance com.github.benmanes.caffeine org.mybatis org.apache.ibatis, \
            integration.web org.springframework jakarta.servlet reactor, \
            integration.jpa org.springframework jakarta.persistence org.hibernate, \
            integration.security org.springframework org.aopalliance io.micrometer reactor com.fasterxml.jackson.annotation, \
            integration.copy com.esotericsoftware.kryo.kryo5 org.springframework.util, \
            integration.async reactor org.reactivestreams io.micrometer, \
            integration.redis org.springframework io.lettuce, \
            integration.monitoring org.springframework io.micrometer com.github.benmanes.caffeine, \
            integration.monitoring.endpoint org.springframework jakarta.servlet reactor, \
            test org.springframework org.aopalliance org.junit org.mockito
            autoconfigure javax.sql org.springframework com.github.benmanes.caffeine org.slf4j org.apache.commons.logging io.micrometer
            aop org.springframework org.aopalliance, scope, security org.springframework org.aopalliance org.aspectj.lang.annotation
            """;

    @Test
    void eachPackageImportsOnlyEarlierRowsAndItsOwnLibraries() {
        List<String> earlier = new ArrayList<>();
        for (String row : LAYERS.lines().toList()) {
            List<String> names = new ArrayList<>();
            for (String cell : row.split(", ")) {
                List<String> words = List.of(cell.split(" "));
                String name = cell.equals(".") ? "dev.once" : "dev.once." + words.get(0);
                List<String> allowed = new ArrayList<>(List.of(name, "java..", "org.jspecify.."));
                allowed.addAll(earlier);
                words.stream().skip(1).forEach(library -> allowed.add(library + ".."));
                classes()
                        .that()
                        .resideInAPackage(name)
                        .should()
                        .onlyDependOnClassesThat()
                        .resideInAnyPackage(allowed.toArray(String[]::new))
                        .check(LIBRARY);
                names.add(name);
            }
            earlier.addAll(names);
        }

        assertThat(LIBRARY.stream().map(JavaClass::getPackageName).distinct())
                .containsExactlyInAnyOrderElementsOf(earlier);
    }

    @Test
    void onlyTheEndpointAndTheWiringKnowBoot() {
        noClasses()
                .that()
                .resideOutsideOfPackages(
                        "dev.once.integration.monitoring.endpoint", "dev.once.spring.config", "dev.once.autoconfigure")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.springframework.boot..")
                .check(LIBRARY);
    }

    @Test
    void fewClassesAreInACycle() {
        Map<String, Set<String>> uses = new HashMap<>();
        LIBRARY.forEach(type -> type.getDirectDependenciesFromSelf().stream()
                .map(dependency -> file(dependency.getTargetClass().getBaseComponentType()))
                .filter(other -> other.startsWith("dev.once") && !other.equals(file(type)))
                .forEach(uses.computeIfAbsent(file(type), any -> new HashSet<>())::add));

        assertThat(uses.keySet().stream()
                        .filter(name -> reached(name, uses, new HashSet<>()).contains(name))
                        .sorted())
                .hasSizeLessThanOrEqualTo(10);
    }

    private static String file(JavaClass type) {
        return type.getName().replaceAll("\\$.*", "");
    }

    private static Set<String> reached(String from, Map<String, Set<String>> uses, Set<String> seen) {
        for (String next : uses.getOrDefault(from, Set.of())) {
            if (seen.add(next)) {
                reached(next, uses, seen);
            }
        }
        return seen;
    }

    @Test
    void noFrameOfTheLibraryCountsAsApplicationCode() {
        Exception failure = new Exception();
        failure.setStackTrace(LIBRARY.stream()
                .map(type -> new StackTraceElement(type.getName(), "call", null, 0))
                .toArray(StackTraceElement[]::new));
        assertThat(StackFrames.DEFAULT.originOf(failure)).isEmpty();
    }
}
