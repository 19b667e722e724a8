package org.covertune.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.Discrete;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Space;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which exports in single precision are refused, and which are not. */
class ExportCheckTest {
  /** Floats are 0.06 apart in the second input. */
  private static final Box OFFSET = Box.of(new double[] {-1, 900_000}, new double[] {1, 900_000.4});

  private static final Box FORCE = Box.of(-1, 1);

  @TempDir Path folder;
  private final Random random = new Random(1);

  private static Policy linear(Space observations, Space actions, double... parameters) {
    return Policies.linear().create(observations, actions).withParameters(parameters);
  }

  private static List<double[]> rows(int count, IntFunction<double[]> row) {
    return IntStream.range(0, count).mapToObj(row).toList();
  }

  private void export(Policy policy, List<double[]> inputs) {
    policy.export(PolicyFormat.C, PolicyPrecision.SINGLE, folder.resolve("policy.c"), inputs);
  }

  private void assertRefused(Policy policy, List<double[]> inputs, String words) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> export(policy, inputs))
        .withMessageContainingAll(words, "--precision double");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aLonePolicyIsRefusedNamingTheInput() {
    assertRefused(linear(OFFSET, FORCE, 3, 1, 0), List.of(), "resolve observation[1]");
    assertRefused(linear(OFFSET, Discrete.of(2), 1, 1, 0), List.of(), "% of steps");
    assertRefused(linear(OFFSET, Box.of(0, 9).integers(), 1, 1, 0), List.of(), "observation[1]");
  }

  @Test
  void anOffsetThatOnlyTheWeightsShowIsFound() {
    Policy unscaled = linear(Box.unbounded(2), FORCE, 1, 4, -4 * 5.4e6);
    assertRefused(unscaled, List.of(), "resolve observation[1]");
    // Inputs at which it is saturated show nothing.
    assertRefused(unscaled, rows(100, r -> new double[] {0, r}), "resolve observation[1]");
  }

  @Test
  void anOffsetActionIsRefused() {
    Policy policy = linear(FORCE, Box.of(900_000, 900_000.4), 1, 0);
    assertRefused(policy, List.of(), "resolve action[0]");
  }

  @Test
  void sumsThatCancelAreRefusedEvenOnExactFloats() {
    assertRefused(
        linear(Box.unbounded(1), FORCE, 0.1, -0.1 * 5.4e6),
        rows(100, r -> new double[] {5.4e6 + r % 20 - 10}),
        "need more digits; observation[0]");
  }

  @Test
  void anOffsetThatDoesNoHarmPasses() {
    export(linear(OFFSET, FORCE, 3, 0, 0), List.of());
    export(
        linear(OFFSET, FORCE, 3, 1, 0),
        rows(100, r -> new double[] {0.5, (float) random.nextDouble(900_000, 900_000.4)}));
    export(linear(Box.of(101_315, 101_335), FORCE, 2, 0.1), List.of());
  }

  @Test
  void aHighGainPasses() {
    Policy policy = linear(Box.of(-1, 1, 3), FORCE, 5e4, -3e4, 2, 0.3);
    export(policy, List.of());
    export(policy, rows(1_000, r -> random.doubles(3, -1e-4, 1e-4).toArray()));
    export(linear(Box.of(0, 2), FORCE, 400, -123.4), List.of());
  }

  @Test
  void aFewNearTiesPass() {
    // The trained policy takes the second choice just above 0.5, where a float is 0.5 itself.
    Policy policy = linear(FORCE, Discrete.of(2), 1, -0.5);
    export(policy, rows(300, r -> new double[] {r < 3 ? 0.5 + 1e-10 : random.nextDouble()}));
    export(policy, List.of(new double[] {0.5 + 1e-10}, new double[] {0}));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pendulum", "cart-pole", "acrobot", "mountain-car"})
  void ordinaryPoliciesPass(String task) {
    try (Env env = EnvSpec.of(task).create()) {
      for (PolicySpec spec : List.of(Policies.linear(), Policies.mlp(8), Policies.mlp(4, 4))) {
        Policy policy = spec.create(env.observationSpace(), env.actionSpace());
        export(policy, List.of());
        export(Networks.randomized(policy, random), List.of());
      }
    }
  }

  @Test
  void anInputOfAnotherSizeIsExplained() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> export(linear(FORCE, FORCE, 1, 0), List.of(new double[2])))
        .withMessageContaining("Give 1 finite numbers");
  }
}
