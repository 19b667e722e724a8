package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import org.covertune.env.Box;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

/** On a current that the action raises. A step costs 0.1, and passing 1 trips for a fine of 10. */
class QuittingTest {
  private static final Box CURRENT = Box.of(-2, 2);
  private static final Box VOLTAGE = Box.of(-1, 1);
  private static final Signals SIGNALS = Signals.of(CURRENT, VOLTAGE);
  private static final Policy LINEAR = Policies.linear().create(CURRENT, VOLTAGE);

  private static Policy steady(double bias) {
    return LINEAR.withParameters(new double[] {0, bias});
  }

  private static Trace episode(double bias) {
    double action = Math.tanh(bias);
    int length = (int) (1 / action) + 1;
    double[] currents = new double[length + 1];
    double[] actions = new double[length];
    double[] rewards = new double[length];
    Arrays.setAll(currents, t -> t * action);
    Arrays.fill(actions, action);
    Arrays.setAll(rewards, t -> t < length - 1 ? -0.1 : -10);
    Steps steps = new Steps(SIGNALS, currents, actions, rewards, new TreeMap<>(), true);
    return new Trace(
        new Request(steady(bias).parameters(), (long) (1000 * bias)),
        Outcome.of(Arrays.stream(rewards).sum(), new double[0], length),
        () -> steps);
  }

  @Test
  void whileAFineAtOncePaysALaterOneCountsForMore() {
    List<Trace> traces = new ArrayList<>();
    for (int e = 0; e < 20; e++) {
      traces.add(episode(0.12 + 0.04 * e));
    }
    WorldModel model =
        new WorldModel(new Recorded(LINEAR, SIGNALS, 200, traces).table(List.of()), 0);
    Simulator simulator = new Simulator(model, new Goal(List.of()));
    List<List<Simulator.Result>> results =
        simulator.run(List.of(steady(0.8), steady(0.14)), simulator.realStarts, 0);
    Simulator.Result early = results.get(0).get(0);
    Simulator.Result late = results.get(1).get(0);
    assertThat(simulator.isPatient).isTrue();
    assertThat(late.episodeReturn()).isLessThan(early.episodeReturn() - 0.3);
    assertThat(late.patientReturn()).isGreaterThan(early.patientReturn() + 0.3);
  }
}
