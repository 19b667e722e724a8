package org.covertune.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.covertune.Gradients;
import org.covertune.Optimizer;
import org.covertune.Settings;
import org.covertune.Strategy;
import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProblemFileTest {
  private static final Settings FULL =
      Optimizer.builder(
              Problem.builder()
                  .variable("Größe", -10, 10)
                  .variable("x2", -2.5, 1200.5)
                  .linear(new double[] {1, 1}, 15)
                  .ball(new double[] {0, 0}, 14)
                  .maximize(Curvature.between(-15, 75))
                  .subjectTo("bowl", Curvature.stronglyConvex(0.5, 2))
                  .build())
          .strategy(Strategy.COVERING)
          .gradients(Gradients.FINITE_DIFFERENCE)
          .feasibilityFirst(true)
          .keepConstants(true)
          .guessedConstants(true)
          .start(new double[] {0.5, 0.25})
          .budget(4000)
          .batchSize(3)
          .gapTolerance(0.1)
          .constraintTolerance(1e-4)
          .seed(-9007199254740993123L)
          .settings();

  @ParameterizedTest
  @ValueSource(strings = {"problem-v1.json", "problem-v1.toml"})
  void readsVersionOne(String name) {
    assertSame(ProblemFile.parse(Samples.resource(name)), FULL);
  }

  @Test
  void readsBackWhatItWrites() {
    assertSame(parse(ProblemFile.toJson(FULL).toString()), FULL);
  }

  @Test
  void storesEverySetting() {
    assertThat(ProblemFile.toJson(FULL).fieldNames())
        .toIterable()
        .containsAll(
            Stream.of(Settings.class.getDeclaredFields())
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .map(Field::getName)
                .filter(name -> !List.of("problem", "coordinates", "noisy").contains(name))
                .toList());
  }

  @Test
  void needsOnlyVariables() {
    assertSame(
        parse("{\"variables\": [{\"name\": \"x\", \"lower\": 0, \"upper\": 1},]} // typed"),
        Optimizer.builder(Problem.builder().variable("x", 0, 1).build()).settings());
  }

  @ParameterizedTest
  @ValueSource(strings = {"4e3", "4000.0", "4.0E+3"})
  void readsWholeNumbersInAnySpelling(String budget) {
    assertSame(parse(fixture().replace("4000", budget)), FULL);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          "lipschitz"   | "lipshitz"    | line 10, at 'constraints[0].lipshitz': unknown key. Did you mean 'lipschitz'?
          gapTolerance  | gap_tolerance | Did you mean 'gapTolerance'?
          "batchSize"   | "budget"      | line 18, at 'budget': the key is given twice
          4000          | 4000.5        | at 'budget': expected a whole number
          4000          | 1e999999999   | at 'budget': expected a whole number
          4000          | "4000"        | but found the text '4000'
          1200.5        | NaN           | at 'variables[1].upper': expected a finite number
          1200.5        | -7            | line 5, at 'variables[1]'
          covering      | cover         | expected one of auto, covering, safe
          "version": 1, | "version": 5, "new": 1, | upgrade Covertune to read version 5
          "radius": 14} | "radius": 14  | line 8: not valid JSON
          """)
  void namesThePlaceOfAnError(String good, String bad, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse(fixture().replace(good, bad)))
        .withMessageContaining(message);
  }

  @Test
  void namesAMisspeltKeyInToml() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse("[[variables]]\nname = 'x'\nlower = 0\nuper = 1"))
        .withMessageContaining("at 'variables[0].uper': unknown key. Did you mean 'upper'?");
  }

  @Test
  void refusesDeepNesting() {
    int depth = 100_000;
    for (String text :
        new String[] {
          "{\"a\":" + "[".repeat(depth), "a = " + "[".repeat(depth), "a.".repeat(depth) + "a = 1"
        }) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> parse(text))
          .withMessageContaining("past a limit");
    }
  }

  @Test
  void refusesMoreValuesThanFitInMemory() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> parse("{\"start\": [" + "0,".repeat(3_000_000) + "0]}"))
        .withMessageContaining("more than 3000000 values");
  }

  @Test
  void namesDifferences() {
    assertThat(ProblemFile.differences(FULL, parse(fixture().replace("1200.5", "9"))))
        .containsExactly("variables[1].upper is 1200.5 in the study but 9.0 here");
  }

  private static String fixture() {
    return Samples.resource("problem-v1.json").content();
  }

  private static Settings parse(String content) {
    return ProblemFile.parse(new Text("problem", content));
  }

  private static void assertSame(Settings actual, Settings expected) {
    assertThat(actual.problem()).isEqualTo(expected.problem());
    assertThat(actual).usingRecursiveComparison().ignoringFields("problem").isEqualTo(expected);
  }

  @Test
  void versionThreeSaysWhichCurvatureHoldsEverywhere() {
    var written = ProblemFile.toJson(ProblemFile.parse(Samples.resource("problem-v3.json")));
    assertThat(written.get("version").asInt()).isEqualTo(3);
    Problem problem = ProblemFile.parse(new Text("again", written.toString())).problem();
    assertThat(problem.objective()).isEqualTo(Curvature.lipschitz(1.1).everywhere());
    assertThat(problem.constraints())
        .extracting(Constraint::curvature)
        .containsExactly(Curvature.between(0.5, 2).everywhere(), Curvature.lipschitz(3));
  }

  @Test
  void everywhereWithOneEndIsRefusedAtItsPlace() {
    String file = Samples.resource("problem-v3.json").content().replace("\"maxCurvature\": 2,", "");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ProblemFile.parse(new Text("one.json", file)))
        .withMessageContainingAll("line 4", "constraints[0]", "needs both ends");
  }
}
