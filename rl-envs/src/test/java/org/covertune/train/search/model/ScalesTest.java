package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

/** On a state that grows by a tenth in each step, and costs its square. */
class ScalesTest {
  private static final int STEPS = 60;
  private static final Box STATE = Box.of(-1e4, 1e4);
  private static final Box PUSH = Box.of(-1, 1);
  private static final Signals SIGNALS = Signals.of(STATE, PUSH);
  private static final Policy LINEAR = Policies.linear().create(STATE, PUSH);

  private static Trace runaway(double start) {
    double[] states = DoubleStream.iterate(start, x -> 1.1 * x).limit(STEPS + 1).toArray();
    double[] rewards = Arrays.stream(states).skip(1).map(x -> -x * x).toArray();
    Steps steps = new Steps(SIGNALS, states, new double[STEPS], rewards, new TreeMap<>(), false);
    return new Trace(
        new Request(LINEAR.parameters(), 0),
        Outcome.of(Arrays.stream(rewards).sum(), new double[0], STEPS),
        () -> steps);
  }

  private static Recorded runaways(Policy policy) {
    return new Recorded(
        policy,
        SIGNALS,
        STEPS,
        DoubleStream.of(1, -0.8, 0.9).mapToObj(ScalesTest::runaway).toList());
  }

  @Test
  void whileAllEpisodesRunAwayTheirBeginningsSetTheScale() {
    // The states reach 300.
    assertThat(runaways(LINEAR).table(List.of()).inputColumns[0].unit()).isBetween(1.0, 10.0);
  }

  @Test
  void aHugeCostLeavesNoRoomToImagineAGain() {
    Column costs = Column.summable(new double[] {-1, -2, -3, -4, -1e6}, 0.1);
    assertThat(costs.raw(costs.high())).isBetween(-1.0, -0.5);
  }

  @Test
  void aGivenPolicyIsSearchedOnTheScaleOfTheStatesAndBeyondItsBounds() {
    Policy given = LINEAR.withParameters(new double[] {-1, 0});
    Recorded run = runaways(given);
    ParameterBox box = ParameterBox.of(run, given, 1, run.table(List.of()));
    assertThat(box.middle().parameters()).containsExactly(given.parameters(), within(1e-9));
    // Within its bounds, the gain would change the action at such a state by 0.002 at most.
    assertThat(box.policy(new double[] {-1, 0}).actor().act(new double[] {4})[0]).isLessThan(-0.1);
  }
}
