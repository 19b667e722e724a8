package org.covertune;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** A package may depend only on those after it. */
  private static final List<String> LAYERS =
      List.of(
          "org.covertune.python..",
          "org.covertune.cli..",
          "org.covertune.experiment..",
          "org.covertune.report..",
          "org.covertune.spark..",
          "org.covertune.train",
          "org.covertune.train.session..",
          "org.covertune.train.validation..",
          "org.covertune.train.store..",
          "org.covertune.train.search..",
          "org.covertune.train.rollout..",
          "org.covertune.train.episode..",
          "org.covertune.policy..",
          "org.covertune.env..",
          "org.covertune.process..",
          "org.covertune.study..",
          "org.covertune.format..",
          "org.covertune",
          "org.covertune.certificate..",
          "org.covertune.strategy..",
          "org.covertune.surrogate..",
          "org.covertune.coordinates..",
          "org.covertune.problem..",
          "org.covertune.numerics..",
          "org.covertune.io..",
          "org.covertune.verify..");

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.covertune");

  @Test
  void dependenciesPointDown() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAPackage(LAYERS.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(LAYERS.subList(0, i).toArray(String[]::new))
          .allowEmptyShould(true)
          .check(CLASSES);
    }
  }

  @Test
  void everyPackageHasALayer() {
    noClasses().should().resideOutsideOfPackages(LAYERS.toArray(String[]::new)).check(CLASSES);
  }

  @Test
  void noPackageIsInACycle() {
    slices().matching("org.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theCheckerSharesNoCodeWithTheSolvers() {
    classes()
        .that()
        .resideInAPackage("org.covertune.verify..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "org.covertune.verify..", "java..", "com.fasterxml.jackson..", "org.jspecify..")
        .check(CLASSES);
    noClasses()
        .that()
        .resideInAnyPackage(
            "org.covertune.strategy..",
            "org.covertune.surrogate..",
            "org.covertune.coordinates..",
            "org.covertune.problem..",
            "org.covertune.numerics..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("org.covertune.verify..")
        .check(CLASSES);
  }

  @Test
  void onlyPoliciesUseDl4j() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.covertune.policy..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.nd4j..", "org.deeplearning4j..")
        .check(CLASSES);
  }
}
