package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

class SeedPairsTest {
  private static final Box OBSERVATIONS = Box.unbounded(3);
  private static final Box ACTIONS = Box.of(-1, 1);
  private static final Signals SIGNALS = Signals.of(OBSERVATIONS, ACTIONS);
  private static final int STEPS = 60;

  /** It observes a charge that adds up the actions, a load that drifts smoothly, and a constant. */
  private static Trace episode(long seed, long actionSeed) {
    Random weather = new Random(seed * 7919);
    double[] actions = new Random(actionSeed * 7919).doubles(STEPS, -1, 1).toArray();
    double[] seen = new double[3 * (STEPS + 1)];
    double drift = 0;
    for (int t = 0; t < STEPS; t++) {
      drift = 0.8 * drift + weather.nextGaussian();
      seen[3 * t + 3] = seen[3 * t] + actions[t];
      seen[3 * t + 4] = seen[3 * t + 1] + drift;
    }
    Steps steps = new Steps(SIGNALS, seen, actions, actions, new TreeMap<>(), false);
    return new Trace(
        new Request(new double[4], seed).withOrigin(new Origin(Origin.Role.GREEDY, 0, "")),
        Outcome.of(Arrays.stream(actions).sum(), new double[0], STEPS),
        () -> steps);
  }

  /** Of twelve episodes, and one more with the first one's seed. */
  private static WorldModel model(long lastActionSeed) {
    List<Trace> traces =
        IntStream.rangeClosed(0, 12)
            .mapToObj(e -> e < 12 ? episode(e, 100 + e) : episode(0, lastActionSeed))
            .toList();
    return new WorldModel(
        new Recorded(Policies.linear().create(OBSERVATIONS, ACTIONS), SIGNALS, STEPS, traces)
            .table(List.of()),
        0);
  }

  @Test
  void theSameActionsShowNothingSoTwinsAreWanted() {
    WorldModel model = model(100);
    assertThat(model.exogenous).isEmpty();
    assertThat(model.wantsSeedPair).isTrue();
  }

  @Test
  void otherActionsShowWhichPartIsBeyondThePolicy() {
    assertThat(model(999).exogenous).containsExactly(1);
  }
}
