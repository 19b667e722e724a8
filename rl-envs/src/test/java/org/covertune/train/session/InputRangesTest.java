package org.covertune.train.session;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.TreeMap;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

class InputRangesTest {
  private static final Box OBSERVATIONS = Box.of(-1, 1, 2);
  private static final Box ACTIONS = Box.of(-1, 1);
  private static final Policy LINEAR = Policies.linear().create(OBSERVATIONS, ACTIONS);

  /** The other observation is always small. */
  private static Trace atSpeed(double speed) {
    Steps steps =
        new Steps(
            Signals.of(OBSERVATIONS, ACTIONS),
            new double[] {speed, 0.125, speed, 0.125},
            new double[1],
            new double[1],
            new TreeMap<>(),
            false);
    Origin origin = new Origin(Origin.Role.RANDOM, Double.NaN, "");
    return new Trace(
        new Request(LINEAR.parameters(), 0).withOrigin(origin),
        Outcome.of(0, new double[0], 1),
        () -> steps);
  }

  @Test
  void stuckEpisodesDoNotMakeAnInputSmallForScouts() {
    List<Trace> traces = List.of(atSpeed(0.0625), atSpeed(0.0625), atSpeed(0.5));
    assertThat(InputRanges.factors(LINEAR, traces)).containsExactly(8, 4);
    assertThat(InputRanges.leastFactors(LINEAR, traces)).containsExactly(1, 4);
  }
}
