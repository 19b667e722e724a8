package org.covertune.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The command, and the environment guides that use it. */
class CheckEnvCommandTest {
  private static final ObjectMapper JSON = new ObjectMapper();

  @Test
  void listsTheSignalsOfASoundEnvironment() {
    assertThat(run(0, "check-env", "mountain-car"))
        .contains("obs[0] to obs[1], effort", "energy, seen from", "No problems found.");
  }

  @Test
  void exitsWithOneForAProblemAndWithTwoForWrongInput() throws IOException {
    JsonNode report = JSON.readTree(run(1, "check-env", "pendulum", "--max-steps=50", "--json"));
    assertThat(report.get("ok").asBoolean()).isFalse();
    assertThat(report.at("/problems/0").asText()).contains("did not end within 50 steps");
    assertThat(run(2, "check-env", "pendulm")).isEmpty();
    assertThat(run(2, "check-env", "pendulum", "--episodes=0")).isEmpty();
    assertThat(run(2, "check-env", "pendulum", "--env-timeout=0")).isEmpty();
  }

  @Test
  void actionsWithoutPartsAreAProblem() {
    assertThat(run(1, "check-env", "java:" + Idle.class.getName()))
        .contains("Problem: An action needs at least one part");
  }

  /** It has nothing to do. */
  public static final class Idle implements Env {
    @Override
    public Space observationSpace() {
      return Box.of(0, 1);
    }

    @Override
    public Space actionSpace() {
      return Tuple.of();
    }

    @Override
    public double[] reset(long seed) {
      return new double[1];
    }

    @Override
    public Step step(double[] action) {
      return new Step(new double[1], 0, true, false);
    }
  }

  @Test
  void theJavaGuideChecksAndTrains(@TempDir Path dir) throws IOException {
    String[] javac = {"-d", dir.toString(), "../examples/TankEnv.java"};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, javac)).isZero();
    String env = "java:com.example.TankEnv";
    String classpath = "--classpath=" + dir;
    assertThat(run(0, "check-env", env, classpath)).contains("water, seen from");
    JsonNode result =
        JSON.readTree(
            run(
                0,
                "train",
                env,
                classpath,
                "--strategy=evolution",
                "--constraint=sum(water) <= 3",
                "--json"));
    // With no limit, holding the level takes 3.5.
    assertThat(result.at("/validation/constraints/0/mean").asDouble()).isBetween(2.5, 3.05);
  }

  @ParameterizedTest
  @CsvSource({"java-environment.md, TankEnv.java", "python-environment.md, heater_env.py"})
  void aGuideShowsItsExampleAsItIs(String guide, String example) throws IOException {
    assertThat(Files.readString(Path.of("../docs", guide)))
        .contains(Files.readString(Path.of("../examples", example)));
  }

  private static String run(int status, String... args) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    assertThat(Main.run(new PrintWriter(out), new PrintWriter(err), args))
        .as(err::toString)
        .isEqualTo(status);
    return out.toString();
  }
}
