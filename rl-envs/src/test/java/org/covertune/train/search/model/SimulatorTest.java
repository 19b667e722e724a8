package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.covertune.env.Box;
import org.covertune.env.Step;
import org.covertune.env.action.ActionKinds;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.episode.Tally;
import org.covertune.train.search.Experience;
import org.junit.jupiter.api.Test;

/** On a point that a tenth of the action moves along a line. */
class SimulatorTest {
  private static final int STEPS = 240;
  private static final Box LINE = Box.of(-1, 1);
  private static final Signals SIGNALS = new Signals(1, ActionKinds.of(LINE));
  private static final Policy LINEAR = Policies.linear().create(LINE, LINE);

  /** Comes to rest at 0.25. */
  private static final Policy HOLDING = LINEAR.withParameters(new double[] {-4, 1});

  private interface Reward {
    double of(int step, double before, double after);
  }

  /** The first episodes take random actions, and the last two hold. */
  private static Recorded record(Reward reward) {
    Random random = new Random(1);
    List<Experience.Trace> traces = new ArrayList<>();
    for (int e = 0; e < 8; e++) {
      double[] places = new double[STEPS + 1];
      double[] actions = new double[STEPS];
      double[] rewards = new double[STEPS];
      places[0] = random.nextDouble(-1, 1);
      for (int t = 0; t < STEPS; t++) {
        actions[t] =
            e < 6 ? random.nextDouble(-1, 1) : HOLDING.actor().act(new double[] {places[t]})[0];
        places[t + 1] = places[t] + 0.1 * actions[t];
        rewards[t] = reward.of(t, places[t], places[t + 1]);
      }
      Steps steps = new Steps(SIGNALS, places, actions, rewards, new TreeMap<>(), false);
      Request request =
          new Request(HOLDING.parameters(), e, new double[e < 6 ? STEPS : 0][1])
              .withOrigin(new Origin(Origin.Role.GREEDY, 0, ""));
      Outcome outcome = Outcome.of(Arrays.stream(rewards).sum(), new double[0], STEPS);
      traces.add(new Experience.Trace(request, outcome, () -> steps));
    }
    return new Recorded(LINEAR, SIGNALS, STEPS, traces);
  }

  /** Imagines the last episode, and checks its return against the real one. */
  private static Simulator.Result replay(Reward reward, double tolerance, Limit... limits) {
    Recorded record = record(reward);
    WorldModel model = new WorldModel(record.table(List.of(limits)), 0);
    Simulator simulator = new Simulator(model, new Goal(List.of(limits)));
    Simulator.Result result =
        simulator.run(List.of(HOLDING), simulator.realStarts.subList(7, 8), 0).get(0).get(0);
    assertThat(result.episodeReturn())
        .isCloseTo(record.traces().get(7).outcome().episodeReturn(), within(tolerance));
    return result;
  }

  @Test
  void anEpisodeAtRestIsFinishedWithoutItsSteps() {
    Simulator.Result result =
        replay((step, before, after) -> after, 1, Limit.parse("mean(obs[0]) <= 1"));
    assertThat(result.length()).isEqualTo(STEPS);
    assertThat(result.computed()).isLessThan(STEPS / 3);
    assertThat(result.measures()[0]).isCloseTo(result.episodeReturn() / STEPS, within(0.005));
  }

  @Test
  void everyKindOfSignalIsImagined() {
    Reward reward = (step, before, after) -> after - 0.5;
    Limit[] limits =
        Stream.of(
                "sum(steps)",
                "mean(reward)",
                "mean(abs(reward))",
                "min(abs(obs[0]))",
                "max(abs(obs[0]))")
            .map(cost -> Limit.parse(cost + " <= 1"))
            .toArray(Limit[]::new);
    Tally real = new Tally(SIGNALS, new Goal(List.of(limits)));
    Steps steps = record(reward).traces().get(7).steps().get();
    real.start(steps.observation(0), false);
    for (int t = 0; t < STEPS; t++) {
      real.add(
          steps.action(t), new Step(steps.observation(t + 1), steps.rewards()[t], false, false));
    }
    assertThat(replay(reward, 1, limits).measures())
        .containsExactly(real.finish("").measures(), within(0.01));
  }

  @Test
  void restIsNotBelievedWhereTheRewardChangesLater() {
    Reward late = (step, before, after) -> after * step / 100;
    assertThat(replay(late, 5).computed()).isEqualTo(STEPS);
  }

  @Test
  void aRewardForProgressIsTheChangeOfAPotential() {
    Reward progress =
        (step, before, after) -> 100 * (Math.abs(before - 0.5) - Math.abs(after - 0.5));
    Recorded record = record(progress);
    Transitions table = Potential.separate(record.table(List.of()), 0);
    float[] potentials = table.potential.outputs(Arrays.copyOf(table.inputs, 1))[0];
    // The seventh episode travels far, and then rests.
    assertThat((double) potentials[7 * STEPS - 1] - potentials[6 * STEPS])
        .isGreaterThan(50)
        .isCloseTo(record.traces().get(6).outcome().episodeReturn(), within(3.0));
    Reward nearness = (step, before, after) -> -Math.abs(after - 0.5);
    assertThat(Potential.separate(record(nearness).table(List.of()), 0).potential).isNull();
  }

  @Test
  void repeatedStepsAreThinned() {
    Transitions table = record((step, before, after) -> after).table(List.of());
    int[] lanes = table.sampler.lanes;
    assertThat(Arrays.stream(lanes).filter(lane -> lane < STEPS).count()).isGreaterThan(200);
    assertThat(Arrays.stream(lanes).filter(lane -> lane >= 7 * STEPS).count()).isBetween(15L, 40L);
  }

  @Test
  void everyDirectionOfANeighbourhoodChangesTheActionsAboutEqually() {
    Recorded record = record((step, before, after) -> after);
    Policy center = LINEAR.withParameters(new double[] {-1, 0.5});
    Neighbourhood around = Neighbourhood.of(record, center).orElseThrow();
    assertThat(around.parameters(new double[2])).isEqualTo(center.parameters());
    double[] changes = new double[8];
    for (int d = 0; d < changes.length; d++) {
      double angle = Math.PI * d / changes.length;
      Policy moved =
          LINEAR.withParameters(
              around.parameters(new double[] {0.01 * Math.cos(angle), 0.01 * Math.sin(angle)}));
      for (Experience.Trace trace : record.traces().subList(0, 6)) {
        for (double place : trace.steps().get().observations()) {
          double[] seen = {place};
          changes[d] += Math.pow(moved.actor().act(seen)[0] - center.actor().act(seen)[0], 2);
        }
      }
    }
    Arrays.sort(changes);
    assertThat(changes[changes.length - 1] / changes[0]).isLessThan(1.5);
  }
}
