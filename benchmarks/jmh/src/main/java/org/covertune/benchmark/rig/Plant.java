package org.covertune.benchmark.rig;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;

/** A plant with a time limit, whose state a subclass advances. */
abstract class Plant implements Env {
  private final Box observations;
  private final Box actions;
  private final int length;
  SplittableRandom random = new SplittableRandom(0);
  int time;

  /** The signals of the step that is being taken. */
  final Map<String, Double> signals = new HashMap<>();

  /** Ends the episode early. */
  boolean hasCrashed;

  Plant(Box observations, Box actions, int length) {
    this.observations = observations;
    this.actions = actions;
    this.length = length;
  }

  static Box within(double... sizes) {
    return Box.of(Arrays.stream(sizes).map(size -> -size).toArray(), sizes);
  }

  static double clip(double value, double size) {
    return Math.max(-size, Math.min(size, value));
  }

  abstract void start();

  /** Returns the reward. */
  abstract double advance(double[] action);

  abstract double[] observe();

  /** What a crash costs, at this price for each step that is left. */
  double crash(double price) {
    hasCrashed = true;
    return -price * (length - time);
  }

  @Override
  public Space observationSpace() {
    return observations;
  }

  @Override
  public Space actionSpace() {
    return actions;
  }

  @Override
  public double[] reset(long seed) {
    random = new SplittableRandom(seed);
    time = 0;
    hasCrashed = false;
    start();
    return observe();
  }

  @Override
  public Step step(double[] action) {
    double reward = advance(action);
    time++;
    return new Step(observe(), reward, hasCrashed, time == length, Map.copyOf(signals));
  }
}
