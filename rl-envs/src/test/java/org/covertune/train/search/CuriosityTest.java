package org.covertune.train.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.DoubleBinaryOperator;
import org.covertune.env.Box;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CuriosityTest {
  private static final int STEPS = 200;

  /** A random walk, whose reward is a function of the place and the action. */
  private static Steps walk(DoubleBinaryOperator reward, boolean terminates) {
    Random random = new Random(1);
    double[] places = new double[STEPS + 1];
    double[] actions = random.doubles(STEPS, -1, 1).toArray();
    double[] rewards = new double[STEPS];
    for (int t = 0; t < STEPS; t++) {
      places[t + 1] = places[t] + 0.1 * actions[t];
      rewards[t] = reward.applyAsDouble(places[t + 1], actions[t]);
    }
    return new Steps(
        Signals.of(Box.of(-9, 9), Box.of(-1, 1)),
        places,
        actions,
        rewards,
        new TreeMap<>(),
        terminates);
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1, 1e9})
  void aChargeForTimeOrEffortIsNoFindInAnyUnit(double unit) {
    assertThat(findsNothing(walk((x, a) -> -unit, false))).isTrue();
    assertThat(findsNothing(walk((x, a) -> -unit * (5 + a * a), false))).isTrue();
    assertThat(findsNothing(walk((x, a) -> -unit * Math.abs(a), false))).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-9, 1, 1e9})
  void aRewardForAPlaceIsAFindInAnyUnit(double unit) {
    assertThat(findsNothing(walk((x, a) -> -unit * (Math.abs(x) + a * a), false))).isFalse();
    double farthest =
        Arrays.stream(walk((x, a) -> 0, false).observations()).skip(1).max().orElseThrow();
    assertThat(findsNothing(walk((x, a) -> unit * ((x == farthest ? 1 : 0) - a * a), false)))
        .isFalse();
  }

  @Test
  void aTerminationIsAFind() {
    assertThat(findsNothing(walk((x, a) -> 1, true))).isFalse();
  }

  @Test
  void anActionThatEarnsMoreThanIdlingIsAFind() {
    assertThat(findsNothing(walk((x, a) -> a, false))).isFalse();
  }

  @Test
  void episodesThatPayDifferentlyForTheSameActionsAreAFind() {
    assertThat(
            Curiosity.findsNothing(walk((x, a) -> -a * a, false), walk((x, a) -> 1 - a * a, false)))
        .isFalse();
  }

  private static boolean findsNothing(Steps steps) {
    return Curiosity.findsNothing(steps, steps);
  }
}
