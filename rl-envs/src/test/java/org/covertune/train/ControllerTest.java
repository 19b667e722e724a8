package org.covertune.train;
import org.covertune.env.Python;
import org.junit.jupiter.params.ParameterizedTest;
import java.util.List;
import java.util.ArrayList;
import org.covertune.env.EnvException;
import org.covertune.env.EnvSpec;
import org.junit.jupiter.api.Test;
import org.covertune.problem.Variable;
import com.fasterxml.jackson.databind.JsonNode;
import org.covertune.policy.Policy;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.covertune.policy.PolicyFormat;
import org.junit.jupiter.api.io.TempDir;
import java.nio.file.Path;
import java.nio.file.Files;
import java.io.IOException;
import org.covertune.policy.Params;
import org.covertune.policy.Controller;
import java.util.function.Function;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

/** Tuning the user's own controller. */
class ControllerTest {
  private static final EnvSpec MOTOR = EnvSpec.of("java:" + Motor.class.getName());
  private static final String PD = "java:" + Motor.Pd.class.getName();
  private static final EpisodeConstraint HEAT = EpisodeConstraint.parse(Motor.LIMIT);
  private static final TrainingListener QUIET = new TrainingListener() {};

  private static final String KINDS =
      """
      {"episodes": 40, "parameters": [
        {"name": "kind", "choices": ["p", "pd"], "start": "p"},
        {"name": "kp", "lower": 0.1, "upper": 20, "scale": "log", "start": 1},
        {"name": "kd", "lower": 0, "upper": 4, "step": 0.5, "when": {"kind": "pd"}},
        {"name": "taps", "lower": 1, "upper": 4, "type": "integer", "start": 2},
        {"name": "filter", "choices": [false, 1e-5], "start": false}], %s}
      """;

  @TempDir private Path folder;

  private TrainingSession create(String task) throws IOException {
    return TrainingSession.create(Files.createTempDirectory(folder, "run"), Files.writeString(folder.resolve("task.json"), task));
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "evolution", "covering"})
  void everyStrategyImprovesTheGainsWithinTheirBounds(String strategy) {
    List<Params> tried = new ArrayList<>();
    TrainingResult result =
        Motor.trainer()
            .controller(Motor.GAINS, gains -> { tried.add(gains); return new Motor.Pd(gains); })
            .strategy(strategy).episodes(100).train();
    assertThat(result.validation().meanReturn()).isGreaterThan(0.7 * result.startValidation().orElseThrow().meanReturn());
    assertThat(tried).allSatisfy(each -> assertThat(List.of(each.number("kp"), each.number("kd"))).allMatch(gain -> gain >= 0 && gain <= 20));
    assertThat(result.toJson().get("params").get("kp").asDouble()).isEqualTo(result.params().orElseThrow().number("kp"));
  }

  @Test
  void parametersWithoutAStartAreSearchedOverTheirWholeRange() {
    Params open = Params.builder().add(new Variable("kp", 0, 20)).add(new Variable("kd", 0, 20)).build();
    TrainingResult result = Motor.trainer().controller(open, Motor.Pd::new).subjectTo(HEAT).episodes(80).train();
    assertThat(result.isCautious()).isFalse();
    assertThat(result.validation().meetsConstraints()).isTrue();
    assertThat(result.validation().meanReturn()).isGreaterThan(-11);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cautious", "wide"})
  void aRigEndsWithTheGainsOfATrainerHoweverOftenItIsOpened(String explore) {
    TrainingResult trained = Trainer.builder(MOTOR).controller(PD).subjectTo(HEAT).explore(explore).episodes(16).workers(2).train();
    TrainingSession.Builder rig = TrainingSession.builder(Motor.GAINS).subjectTo(HEAT).explore(explore).episodes(16).out(folder);
    for (boolean isDone = false; !isDone; ) {
      try (TrainingSession session = rig.open()) {
        session.ask(1).forEach(asked -> session.tell(ToldEpisode.steps(asked.number(), Motor.run(new Motor.Pd(asked.params()), asked.seed()))));
        isDone = session.isDone();
      }
    }
    assertThat(Policy.load(folder.resolve("policy.zip")).parameters()).isEqualTo(trained.parameters()).isNotEqualTo(new double[] {1, 0.8});
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"explore\": \"cautious\"", "\"seed\": 1", "\"strategy\": \"evolution\""})
  void everyKindOfVariableIsAskedForByNameAndTotalsSuffice(String setting) throws IOException {
    try (TrainingSession session = create(KINDS.formatted(setting))) {
      while (!session.isDone()) {
        AskedEpisode asked = session.ask(1).get(0);
        JsonNode params = asked.toJson().get("params");
        boolean damps = params.get("kind").asText().equals("pd");
        assertThat(asked.toJson().has("layers")).isFalse();
        assertThat(params.has("kd")).isEqualTo(damps);
        assertThat(params.path("kd").asDouble() % 0.5).isZero();
        assertThat(params.get("taps").isIntegralNumber()).isTrue();
        assertThat(params.get("filter").toString()).isIn("false", "1.0E-5");
        session.tell(ToldEpisode.totals(asked.number(), (damps ? -1 : -5) - Math.abs(Math.log(params.get("kp").asDouble() / 2))));
      }
      assertThat(session.status().toJson().at("/params/kind").asText()).isEqualTo("pd");
    }
  }

  @ParameterizedTest
  @CsvSource(delimiter = '|', textBlock = """
      "start": 1}     | "start": 21}    | parameters[1].start': the start is outside the domain: 'kp' is 21.0, not in [0.1, 20.0]; move it or widen
      , "start": 2}   | }               | parameter 'taps' has no start, but others have; give a start to each, or to none
      "start": "p"    | "start": "pid"  | 'pid' is none of the choices p, pd
      {"kind": "pd"}  | {"kind": "lqr"} | parameters[2].when
      "seed": 1       | "policy": "linear" | keep one of the two keys
      "seed": 1       | "strategy": "model" | trains networks
      "seed": 1       | "strategy": "covering" | moves in steps
      "seed": 1       | "explore": "bold" | 'bold' is no way to explore
      "seed": 1       | "observe": "time" | Only a network can observe
      """)
  void aWrongTaskNamesItsPlaceAndTheMend(String right, String wrong, String message) {
    assertThatIllegalArgumentException().isThrownBy(() -> create(KINDS.formatted("\"seed\": 1").replace(right, wrong)))
        .withMessageContaining("task.json").withMessageContaining(message);
  }

  @Test
  void aControllerThatThrowsIsNamedWithItsGainsAndTheRunGoesOnOnceItIsMended() {
    Function<Params, Controller> faulty = gains -> seen -> new double[] {gains.number(gains.number("kp") > 1.5 ? "Kp" : "kp") * seen[0] - gains.number("kd") * seen[1]};
    Trainer.Builder trainer = Motor.trainer().subjectTo(HEAT).episodes(20).out(folder);
    assertThatThrownBy(() -> trainer.controller(Motor.GAINS, faulty).train()).isInstanceOf(EnvException.class)
        .hasMessageContainingAll("The controller threw", "no parameter 'Kp'", "with kp = ", "run the same command again");
    assertThat(TrainingStatus.read(folder).episodes()).isBetween(2, 19);
    assertThat(trainer.controller(Motor.GAINS, Motor.Pd::new).train().parameters())
        .isEqualTo(Motor.trainer().subjectTo(HEAT).episodes(20).controller(Motor.GAINS, Motor.Pd::new).train().parameters());
  }

  @Test
  void aControllerThatIsNoneOrReturnsNoActionIsRefused() {
    assertThatIllegalArgumentException().isThrownBy(() -> Motor.trainer().controller(Motor.GAINS, gains -> seen -> seen).train()).withMessageContaining("Return an action of Box");
    assertThatIllegalArgumentException().isThrownBy(() -> Trainer.builder(MOTOR).controller(MOTOR.name()).train()).withMessageContaining("implements org.covertune.policy.Controller");
    assertThatIllegalArgumentException().isThrownBy(() -> Motor.trainer().controller("pid.py")).withMessageContaining("py:FILE.py:NAME");
  }

  @Test
  void aFrontOfGainsTradesReturnForHeat() {
    List<Front.Point> points = Motor.trainer().controller(Motor.GAINS, Motor.Pd::new).episodes(120).validationEpisodes(10).front(EpisodeConstraint.sum("heat")).points();
    assertThat(points).hasSizeGreaterThan(3).allMatch(each -> each.policy().params().isPresent());
    assertThat(points.get(points.size() - 1).cost()).isGreaterThan(2 * points.get(0).cost());
    assertThat(points.get(points.size() - 1).validation().meanReturn()).isGreaterThan(points.get(0).validation().meanReturn());
  }

  @Test
  void twoRunsAreComparedOnTheSameSeedsUnderTheLimitsOfBoth() {
    Trainer.builder(MOTOR).controller(PD).episodes(1).validationEpisodes(1).out(folder.resolve("a")).train();
    Trainer.builder(MOTOR).controller(PD).subjectTo(HEAT).episodes(20).out(folder.resolve("b")).train();
    SavedRun a = SavedRun.open(folder.resolve("a"));
    SavedRun b = SavedRun.open(folder.resolve("b"));
    PolicyComparison both = PolicyComparison.of(a, b, MOTOR, 0, 30, 1, QUIET);
    Validation first = both.validation(PolicyComparison.Side.A);
    assertThat(both.difference()).isCloseTo(both.validation(PolicyComparison.Side.B).meanReturn() - first.meanReturn(), within(1e-9));
    assertThat(both.standardError()).isPositive().isLessThan(first.standardError());
    assertThat(both.better()).contains(PolicyComparison.Side.B);
    assertThat(first.assessments()).singleElement().extracting(Assessment::verdict).isEqualTo(Verdict.MET);
    assertThat(PolicyComparison.of(b, a, MOTOR, 0, 30, 1, QUIET).toJson().get("better").asText()).isEqualTo("A");
    assertThat(PolicyComparison.of(b, b, MOTOR, 0, 30, 1, QUIET).toJson().get("better").isNull()).isTrue();
    assertThatIllegalArgumentException().isThrownBy(() -> b.policy().export(PolicyFormat.C, folder.resolve("policy.c"))).withMessageContaining("kp = ");
  }

  @Test
  void theSecondVersionsOfTaskAndPolicyFilesOpen() throws Exception {
    Path stored = Path.of(ControllerTest.class.getResource("controller-v2").toURI());
    Params params = Policy.load(stored.resolve("policy.zip")).params().orElseThrow();
    assertThat(params.toJson().toString()).isEqualTo("{\"kind\":\"pd\",\"kp\":2.5,\"kd\":0.5}");
    try (TrainingSession session = TrainingSession.create(folder.resolve("run"), stored.resolve("task.toml"))) {
      assertThat(session.ask(1).get(0).params().toJson()).isEqualTo(params.toJson());
    }
  }

  @Test
  void aPythonControllerActsAsItsJavaTwinDoes() throws IOException {
    Path file = Files.writeString(folder.resolve("pd.py"), """
        class Pd:
            parameters = [{"name": "kp", "lower": 0, "upper": 20, "start": 1}, {"name": "kd", "lower": 0, "upper": 20, "start": 0.8}]
            def __init__(self, kp, kd): self.kp, self.kd = kp, kd
            def __call__(self, seen): return self.kp * seen[0] - self.kd * seen[1]
        class Faulty(Pd):
            def __call__(self, seen): return 1 / 0
        class Silent(Pd):
            def __call__(self, seen): pass
        """);
    Python.require("numpy");
EnvSpec motor = MOTOR.withPython(Python.COMMAND);
    Function<String, double[]> tuned = code -> Trainer.builder(motor).controller(code).subjectTo(HEAT).episodes(8).validationEpisodes(1).workers(1).train().parameters();
    assertThat(tuned.apply("py:" + file + ":Pd")).isEqualTo(tuned.apply(PD));
    assertThatThrownBy(() -> tuned.apply("py:" + file + ":Faulty")).hasMessageContainingAll("The controller raised", "pd.py\", line 6", "ZeroDivisionError", "kp = 1.0");
    assertThatIllegalArgumentException().isThrownBy(() -> tuned.apply("py:" + file + ":Silent")).withMessageContaining("The controller returned None");
  }
}
