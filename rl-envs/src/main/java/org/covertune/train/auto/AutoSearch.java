package org.covertune.train.auto;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Searches for the policy with the best mean return whose constraints hold on average.
 *
 * <pre>{@code
 * AutoSearch search = new AutoSearch(lower, upper, null, 1, seed, AutoSearch.DEFAULT_BATCH_SIZE);
 * for (long left = 1_000; left > 0; ) {
 *   List<Rollout> batch = search.ask(left);
 *   search.tell(batch.stream().map(r -> run(r.parameters(), r.seed())).toList());
 *   left -= batch.size();
 * }
 * double[] best = search.recommend().orElseThrow().parameters();
 * }</pre>
 *
 * <p>Its state is a pure function of the constructor's arguments and the ordered arguments of
 * {@link #ask} and {@link #tell}. Not thread-safe.
 */
public final class AutoSearch {
  /** The least seed of a training episode. Smaller seeds are free for validation. */
  public static final long FIRST_SEED = 1L << 30;

  /** The batch size that keeps a few cores busy at no cost in quality. */
  public static final int DEFAULT_BATCH_SIZE = 8;

  private final double[] lower;
  private final double[] upper;
  private final double @Nullable [] start;
  private final int constraints;
  private final int batchSize;
  private final Random random;
  private List<Rollout> pending = List.of();
  private @Nullable Recommendation best;
  private double bestViolation = Double.POSITIVE_INFINITY;

  /**
   * Starts a search.
   *
   * @param lower each parameter's least value
   * @param upper each parameter's greatest value
   * @param start weights to try first and to search around, or null to search the whole box
   * @param constraints how many constraint values an episode gives
   * @param seed the seed of every random choice
   * @param batchSize how many episodes can run at once. A batch has at least this many, unless
   *     fewer remain, and may have more.
   */
  public AutoSearch(
      double[] lower,
      double[] upper,
      double @Nullable [] start,
      int constraints,
      long seed,
      int batchSize) {
    this.lower = lower.clone();
    this.upper = upper.clone();
    this.start = start == null ? null : start.clone();
    this.constraints = constraints;
    this.batchSize = batchSize;
    this.random = new Random(seed);
  }

  /**
   * Returns the next episodes to run, at least 1 and at most {@code remaining}.
   *
   * @param remaining the episodes left in the budget, which may grow between calls
   */
  public List<Rollout> ask(long remaining) {
    List<Rollout> batch = new ArrayList<>();
    long seed = FIRST_SEED + random.nextInt(1 << 30);
    while (batch.size() < Math.min(remaining, batchSize)) {
      double[] center = best == null || random.nextBoolean() ? start : best.parameters();
      double scale = Math.pow(0.02, random.nextDouble());
      double[] x = new double[lower.length];
      for (int i = 0; i < x.length; i++) {
        double middle = center == null ? (lower[i] + upper[i]) / 2 : center[i];
        double step = scale * (upper[i] - lower[i]) / 2 * random.nextGaussian();
        x[i] = Math.max(lower[i], Math.min(upper[i], middle + step));
      }
      batch.add(new Rollout(x, seed));
    }
    pending = List.copyOf(batch);
    return pending;
  }

  /** Takes the outcomes of the whole last batch, in its order. */
  public void tell(List<Outcome> outcomes) {
    for (int i = 0; i < outcomes.size(); i++) {
      Outcome outcome = outcomes.get(i);
      if (outcome.isFailed()) {
        continue;
      }
      double[] values = new double[constraints];
      double violation = 0;
      for (int k = 0; k < constraints; k++) {
        values[k] = outcome.value(k + 1);
        violation += Math.max(0, values[k]);
      }
      if (best == null
          || violation < bestViolation
          || (violation == bestViolation && outcome.value(0) > best.meanReturn())) {
        bestViolation = violation;
        best =
            new Recommendation(
                pending.get(i).parameters(), violation == 0, outcome.value(0), values, 1);
      }
    }
  }

  /** Returns the policy to use now, or nothing while no episode has finished. Changes no state. */
  public Optional<Recommendation> recommend() {
    return Optional.ofNullable(best);
  }
}
