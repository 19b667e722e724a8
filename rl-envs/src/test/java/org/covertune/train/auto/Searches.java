package org.covertune.train.auto;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiFunction;

/** Drives searches on synthetic episodes. */
final class Searches {
  /** Gives an episode's outcome from the parameters and from the seed's random numbers. */
  interface Task extends BiFunction<double[], SplittableRandom, Outcome> {}

  private Searches() {}

  static double[] filled(int dimension, double value) {
    double[] values = new double[dimension];
    Arrays.fill(values, value);
    return values;
  }

  /** A search of the box from -5 to 5. */
  static AutoSearch search(int dimension, int constraints, long seed, int batchSize) {
    return new AutoSearch(
        filled(dimension, -5), filled(dimension, 5), null, constraints, seed, batchSize);
  }

  static double squaredDistance(double[] x, double to) {
    return Arrays.stream(x).map(value -> (value - to) * (value - to)).sum();
  }

  static List<Rollout> runBatch(AutoSearch search, long remaining, Task task) {
    List<Rollout> batch = search.ask(remaining);
    assertThat((long) batch.size()).isBetween(1L, remaining);
    search.tell(
        batch.stream()
            .map(rollout -> task.apply(rollout.parameters(), new SplittableRandom(rollout.seed())))
            .toList());
    return batch;
  }

  /** Spends the budget, and returns its batches. */
  static List<List<Rollout>> spend(AutoSearch search, long budget, Task task) {
    List<List<Rollout>> batches = new ArrayList<>();
    for (long left = budget; left > 0; left -= batches.get(batches.size() - 1).size()) {
      batches.add(runBatch(search, left, task));
    }
    return batches;
  }

  static Recommendation solve(AutoSearch search, long budget, Task task) {
    spend(search, budget, task);
    return search.recommend().orElseThrow();
  }
}
