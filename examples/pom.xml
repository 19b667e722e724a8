<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <!-- Puts the Java examples through the formatter and the linter. The other modules' tests run them. -->
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.covertune</groupId>
    <artifactId>covertune-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>covertune-examples</artifactId>
  <name>Covertune examples</name>
  <properties>
    <errorprone.extra>-Xep:DefaultPackage:OFF</errorprone.extra>
    <maven.install.skip>true</maven.install.skip>
    <maven.javadoc.skip>true</maven.javadoc.skip>
    <maven.source.skip>true</maven.source.skip>
  </properties>
  <dependencies>
    <dependency>
      <groupId>org.covertune</groupId>
      <artifactId>covertune-rl-envs</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
  <build>
    <sourceDirectory>.</sourceDirectory>
  </build>
</project>
