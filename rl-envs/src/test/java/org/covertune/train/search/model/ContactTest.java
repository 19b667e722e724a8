package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.env.Box;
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
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

/** On a falling body. Its sensor is on near the ground, and the crash throws it back up. */
class ContactTest {
  private static final int SPEED = 1;
  private static final int SENSOR = 2;
  private static final Box THRUST = Box.of(-1, 1);
  private static final Signals SIGNALS = new Signals(3, ActionKinds.of(THRUST));
  private static final Policy IDLE =
      Policies.linear()
          .create(Box.of(new double[] {-2, -2, 0}, new double[] {2, 2, 1}), THRUST)
          .withParameters(new double[4]);

  private static Trace fall(Random random, double thrust) {
    DoubleStream.Builder observations = DoubleStream.builder();
    DoubleStream.Builder actions = DoubleStream.builder();
    DoubleStream.Builder rewards = DoubleStream.builder();
    double height = random.nextDouble(1, 2);
    double speed = 0;
    observations.add(height).add(speed).add(0);
    int length = 0;
    for (; height > 0; length++) {
      double action = thrust * random.nextDouble(-1, 1);
      speed += 0.02 * (action - 1);
      height += 0.02 * speed;
      observations.add(height).add(height > 0 ? speed : 1).add(height < 0.15 ? 1 : 0);
      actions.add(action);
      rewards.add(height > 0 ? 0 : -100);
    }
    Steps steps =
        new Steps(
            SIGNALS,
            observations.build().toArray(),
            actions.build().toArray(),
            rewards.build().toArray(),
            new TreeMap<>(),
            true);
    Request request =
        new Request(IDLE.parameters(), 0, new double[thrust > 0 ? length : 0][1])
            .withOrigin(new Origin(Origin.Role.GREEDY, 0, ""));
    return new Trace(request, Outcome.of(-100, new double[0], length), () -> steps);
  }

  /** The first episode is idle, and the others take random actions. */
  private static Recorded falls() {
    Random random = new Random(1);
    List<Trace> traces = new ArrayList<>();
    for (int e = 0; e < 16; e++) {
      traces.add(fall(random, e == 0 ? 0 : 1));
    }
    return new Recorded(IDLE, SIGNALS, 300, traces);
  }

  @Test
  void anImaginedFallSetsTheSensorAndEndsAtTheGround() {
    Recorded falls = falls();
    List<Limit> limits = List.of(Limit.parse("sum(obs[2]) <= 1"));
    Simulator simulator = new Simulator(new WorldModel(falls.table(limits), 0), new Goal(limits));
    Simulator.Result result =
        simulator.run(List.of(IDLE), simulator.realStarts.subList(0, 1), 0).get(0).get(0);
    Steps real = falls.traces().get(0).steps().get();
    double sensed =
        IntStream.rangeClosed(1, real.length())
            .mapToDouble(t -> real.observations()[3 * t + SENSOR])
            .sum();
    assertThat(result.length()).isCloseTo(real.length(), within(1));
    assertThat(result.episodeReturn()).isCloseTo(-100, within(1.0));
    assertThat(result.measures()[0]).isGreaterThan(2).isCloseTo(sensed, within(1.5));
  }

  @Test
  void crashesDoNotSetTheScaleOfTheFit() {
    Transitions table = falls().table(List.of());
    double unit =
        new Dynamics(table, table.targets, new int[0]).units[SPEED]
            * table.inputColumns[SPEED].unit();
    assertThat(unit).as("beside 0.02 for a step's gravity").isLessThan(0.002);
  }
}
