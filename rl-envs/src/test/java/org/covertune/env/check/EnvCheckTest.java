package org.covertune.env.check;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.env.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EnvCheckTest {
  private static final double[] INSIDE = {0};

  @ParameterizedTest
  @ValueSource(
      strings = {"mountain-car", "mountain-car-discrete", "pendulum", "cart-pole", "acrobot"})
  void passesTheBuiltInTasks(String name) {
    EnvReport report = EnvCheck.run(EnvSpec.of(name)::create);
    assertThat(report.problems()).isEmpty();
    assertThat(report.notes()).isEmpty();
    assertThat(report.episodeLengths()).hasSize(EnvCheck.DEFAULT_EPISODES);
  }

  @Test
  void listsSignalsAndNotesARareOneAndAnIgnoredSeed() {
    EnvReport report =
        check(n -> new Step(INSIDE, 0, n == 3, false, n == 1 ? Map.of() : Map.of("cost", n * 1.0)));
    assertThat(report.problems()).isEmpty();
    assertThat(report.signals()).containsExactly(new EnvReport.Signal("cost", 2, 3, 10));
    assertThat(String.join("\n", report.notes()))
        .contains("give the same episode", "'cost' came with only 10 of 15 steps");
  }

  @Test
  void findsValuesOutsideTheSpace() {
    assertProblem("obs[0] is 2.0 at step 2 of seed 0", n -> step(new double[] {n}, 0, n));
    assertProblem("has 2 numbers at step 1", n -> step(new double[2], 0, n));
    assertThat(check(n -> step(new double[] {1 + 1e-9}, 0, n)).problems()).isEmpty();
  }

  @Test
  void findsNumbersThatAreNotFinite() {
    assertProblem("obs[0] is NaN", n -> step(new double[] {Double.NaN}, 0, n));
    assertProblem("The reward is -Infinity", n -> step(INSIDE, Double.NEGATIVE_INFINITY, n));
    assertProblem(
        "'cost' is NaN", n -> new Step(INSIDE, 0, true, false, Map.of("cost", Double.NaN)));
  }

  @Test
  void findsAnEndlessEpisode() {
    assertProblem("did not end within 10000 steps", n -> new Step(INSIDE, 0, false, false));
  }

  @Test
  void findsASeedThatDoesNotRepeat() {
    AtomicInteger leftOver = new AtomicInteger();
    assertProblem("differs at step 1", n -> step(INSIDE, leftOver.incrementAndGet(), n));
    EnvReport report =
        EnvCheck.run(
            () -> {
              int drawnOnce = leftOver.incrementAndGet();
              return new Scripted(n -> step(INSIDE, drawnOnce, n));
            });
    assertThat(report.problems()).singleElement().asString().contains("A second instance");
  }

  @Test
  void reportsAnExceptionWithItsPlace() {
    assertProblem(
        "the pump broke\n  at org.covertune.env.check.EnvCheckTest",
        n -> {
          throw new IllegalStateException("the pump broke");
        });
  }

  @Test
  void reportsActionsWithoutParts() {
    EnvReport report = EnvCheck.run(() -> new Scripted(n -> step(INSIDE, 0, n), Tuple.of()));
    assertThat(report.problems()).singleElement().asString().contains("needs at least one part");
  }

  private static Step step(double[] observation, double reward, int number) {
    return new Step(observation, reward, number == 3, false);
  }

  private static EnvReport check(IntFunction<Step> script) {
    return EnvCheck.run(() -> new Scripted(script));
  }

  private static void assertProblem(String text, IntFunction<Step> script) {
    assertThat(check(script).problems()).singleElement().asString().contains(text);
  }

  private static final class Scripted implements Env {
    private final IntFunction<Step> script;
    private final Space actions;
    private int steps;

    Scripted(IntFunction<Step> script) {
      this(script, Box.unbounded(1));
    }

    Scripted(IntFunction<Step> script, Space actions) {
      this.actions = actions;
      this.script = script;
    }

    @Override
    public Space observationSpace() {
      return Box.of(-1, 1);
    }

    @Override
    public Space actionSpace() {
      return actions;
    }

    @Override
    public double[] reset(long seed) {
      steps = 0;
      return INSIDE;
    }

    @Override
    public Step step(double[] action) {
      return script.apply(++steps);
    }
  }
}
