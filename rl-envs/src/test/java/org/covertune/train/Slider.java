package org.covertune.train;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.DoubleUnaryOperator;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;
import org.covertune.policy.Policies;

/** Four steps that are paid for the push, from a seeded position that has no bounds. */
final class Slider implements Env {
  /** Makes sliders, and sees what is done with them. */
  static final class Factory {
    final List<Long> seeds = new CopyOnWriteArrayList<>();
    final List<Slider> open = new CopyOnWriteArrayList<>();
    volatile DoubleUnaryOperator reward = push -> push;

    Trainer.Builder trainer() {
      return Trainer.builder(() -> new Slider(this))
          .policy(Policies.linear())
          .strategy("evolution")
          .validationEpisodes(10);
    }
  }

  private final Factory factory;
  private double position;
  private int steps;

  private Slider(Factory factory) {
    this.factory = factory;
    factory.open.add(this);
  }

  @Override
  public Space observationSpace() {
    return Box.unbounded(1);
  }

  @Override
  public Space actionSpace() {
    return Box.of(-1, 1);
  }

  @Override
  public double[] reset(long seed) {
    factory.seeds.add(seed);
    position = new Random(seed * 7919).nextDouble(-0.1, 0.1);
    steps = 0;
    return new double[] {position};
  }

  @Override
  public Step step(double[] action) {
    position += action[0];
    steps++;
    Map<String, Double> info =
        steps == 2 ? Map.of("clock", 2.0, "bump", 7.0) : Map.of("clock", (double) steps);
    return new Step(
        new double[] {position}, factory.reward.applyAsDouble(action[0]), false, steps == 4, info);
  }

  @Override
  public void close() {
    factory.open.remove(this);
  }
}
