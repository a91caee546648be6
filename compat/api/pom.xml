<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <groupId>example</groupId>
  <artifactId>api</artifactId>
  <version>1</version>
  <packaging>pom</packaging>
  <description>Compares the API of two jars of the library. Start it with: compat/run api</description>

  <dependencies>
    <!-- The supertypes of OnceExtension. -->
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter-api</artifactId>
      <version>5.12.2</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>com.github.siom79.japicmp</groupId>
        <artifactId>japicmp-maven-plugin</artifactId>
        <version>0.27.0</version>
        <configuration>
          <oldVersion>
            <file>
              <path>${released.jar}</path>
            </file>
          </oldVersion>
          <newVersion>
            <file>
              <path>${current.jar}</path>
            </file>
          </newVersion>
          <parameter>
            <includes>
              <include>dev.once</include>
              <include>dev.once.function.Memo</include>
              <include>dev.once.test.OnceExtension</include>
              <!-- Applications name these to exclude or order them. They have no public members. -->
              <include>dev.once.autoconfigure.OnceAutoConfiguration</include>
              <include>dev.once.autoconfigure.OnceClusterAutoConfiguration</include>
              <include>dev.once.autoconfigure.OnceEndpointAutoConfiguration</include>
              <include>dev.once.autoconfigure.OnceHealthAutoConfiguration</include>
              <include>dev.once.autoconfigure.OnceMetricsAutoConfiguration</include>
              <include>dev.once.autoconfigure.OnceTracingAutoConfiguration</include>
            </includes>
            <!-- A package does not stand for those below it. -->
            <includeExclusively>true</includeExclusively>
            <!-- Internal nested classes extend types of other libraries. -->
            <ignoreMissingClassesByRegularExpressions>
              <ignoreMissingClassesByRegularExpression>(?!dev\.once\.|java\.|org\.junit\.).*</ignoreMissingClassesByRegularExpression>
            </ignoreMissingClassesByRegularExpressions>
            <accessModifier>protected</accessModifier>
            <onlyModified>true</onlyModified>
            <breakBuildOnBinaryIncompatibleModifications>true</breakBuildOnBinaryIncompatibleModifications>
            <breakBuildOnSourceIncompatibleModifications>true</breakBuildOnSourceIncompatibleModifications>
            <!-- The API has no abstract class, so this is a new attribute of an annotation, and japicmp does not look
                 for its default. One without a default stops the released applications from compiling. -->
            <overrideCompatibilityChangeParameters>
              <overrideCompatibilityChangeParameter>
                <compatibilityChange>METHOD_ABSTRACT_ADDED_TO_CLASS</compatibilityChange>
                <binaryCompatible>true</binaryCompatible>
                <sourceCompatible>true</sourceCompatible>
                <semanticVersionLevel>MINOR</semanticVersionLevel>
              </overrideCompatibilityChangeParameter>
            </overrideCompatibilityChangeParameters>
            <!-- By default a project of this packaging is passed over, and a missing jar is forgiven. -->
            <skipPomModules>false</skipPomModules>
            <ignoreMissingOldVersion>false</ignoreMissingOldVersion>
            <ignoreMissingNewVersion>false</ignoreMissingNewVersion>
          </parameter>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>cmp</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
