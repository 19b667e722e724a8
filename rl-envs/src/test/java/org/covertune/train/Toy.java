package org.covertune.train;

import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.covertune.env.Box;
import org.covertune.env.Env;
import org.covertune.env.Space;
import org.covertune.env.Step;

final class Toy {
  private Toy() {}

  /** An environment of one formula: from a state and an action to the step. */
  static Env toy(
      Box observations,
      Space actions,
      int horizon,
      Function<Random, double[]> start,
      BiFunction<double[], double[], Step> move) {
    return new Env() {
      private double[] state = {};
      private int steps;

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
        steps = 0;
        state = start.apply(new Random(new SplittableRandom(seed).nextLong()));
        return state.clone();
      }

      @Override
      public Step step(double[] action) {
        Step step = move.apply(state, action);
        state = step.observation();
        return new Step(state, step.reward(), step.terminated(), ++steps == horizon, step.info());
      }
    };
  }
}
