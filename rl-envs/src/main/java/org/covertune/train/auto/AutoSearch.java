package org.covertune.train.auto;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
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

  /** A long round is handed out in parts of about this size, so that little is lost in a crash. */
  private static final int PART = 128;

  private final double[] lower;
  private final double[] upper;
  private final double @Nullable [] start;
  private final int constraints;
  private final int batchSize;
  private final Random random;

  /** The episodes of the plan's round that are not yet asked for. */
  private final Deque<Rollout> round = new ArrayDeque<>();

  private List<Rollout> pending = List.of();
  private @Nullable Plan plan;
  private @Nullable Candidate best;

  /**
   * Starts a search.
   *
   * @param lower each parameter's least value
   * @param upper each parameter's greatest value
   * @param start weights to try first and to search around, or null to search the whole box
   * @param constraints how many constraint values an episode gives
   * @param seed the seed of every random choice
   * @param batchSize how many episodes can run at once. Most batches are a multiple of this, or of
   *     a quarter of the budget if that is less.
   * @throws IllegalArgumentException if the bounds are not finite intervals, the start lies outside
   *     them, or a count is out of range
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
    // Neighbouring seeds would give Random nearly the same first numbers.
    random = new Random(new SplittableRandom(seed).nextLong());
    require(constraints >= 0, "The number of constraints must be at least 0, not " + constraints);
    require(batchSize >= 1, "The batch size must be at least 1, not " + batchSize);
    require(
        lower.length > 0
            && upper.length == lower.length
            && (start == null || start.length == lower.length),
        "The bounds and the start need the same number of parameters, at least one");
    for (int i = 0; i < lower.length; i++) {
      double value = start == null ? lower[i] : start[i];
      if (!(Double.isFinite(upper[i] - lower[i]) && lower[i] <= value && value <= upper[i])) {
        throw new IllegalArgumentException(
            "Parameter %s needs finite bounds in order, with any start between them, not %s to %s"
                .formatted(i, lower[i], upper[i]));
      }
    }
  }

  /**
   * Returns the next episodes to run, at least 1 and at most {@code remaining}.
   *
   * @param remaining the episodes left in the budget. If it has grown, the search first finishes
   *     the earlier budget and then goes on from its result.
   * @throws IllegalStateException if the last batch has not been told
   */
  public List<Rollout> ask(long remaining) {
    require(remaining >= 1, "At least 1 episode must remain, not " + remaining);
    if (!pending.isEmpty()) {
      throw new IllegalStateException("Tell the outcomes of the last batch before asking again");
    }
    long planned = plan == null ? 0 : plan.left() + round.size();
    if (plan == null || planned == 0 || planned > remaining) {
      round.clear();
      plan = new Plan(remaining, lower.length, batchSize, this::lineage, best, random);
    }
    if (round.isEmpty()) {
      round.addAll(plan.propose());
    }
    long size = Math.min(round.size(), new Batching(batchSize).up(PART));
    pending = Stream.generate(round::remove).limit(size).toList();
    return pending;
  }

  /**
   * Takes the outcomes of the whole last batch, in its order.
   *
   * @throws IllegalArgumentException if they do not fit that batch, which then stays open
   */
  public void tell(List<Outcome> outcomes) {
    if (plan == null || pending.isEmpty()) {
      throw new IllegalStateException("Ask for a batch before telling its outcomes");
    }
    require(
        outcomes.size() == pending.size(),
        "The batch has " + pending.size() + " episodes, not " + outcomes.size());
    require(
        outcomes.stream().allMatch(each -> each.isFailed() || each.constraints() == constraints),
        "Each outcome needs " + constraints + " constraint values");
    for (int i = 0; i < outcomes.size(); i++) {
      Candidate candidate = pending.get(i).candidate;
      candidate.add(outcomes.get(i));
      if (best == null && candidate.finished() > 0) {
        best = candidate;
      }
    }
    pending = List.of();
    if (round.isEmpty()) {
      plan.update();
      if (plan.leader().finished() > 0) {
        best = plan.leader();
      }
    }
  }

  /**
   * Returns the policy to use now, or nothing while no episode has finished. Changes no state.
   * Before the budget is spent it is the best of the latest round, which may rest on one episode.
   */
  public Optional<Recommendation> recommend() {
    return Optional.ofNullable(best).map(Candidate::recommendation);
  }

  /** Every second lineage is bold; the others are fine, or near the start if there is one. */
  private Lineage lineage(int index) {
    boolean bold = index % 2 == 1;
    if (start != null && !bold) {
      return new Lineage(Style.near(lower.length), lower, upper, start, constraints);
    }
    double[] middle = new double[lower.length];
    Arrays.setAll(middle, i -> lower[i] + (upper[i] - lower[i]) / 2);
    Style style = bold ? Style.bold() : Style.fine(lower.length);
    return new Lineage(style, lower, upper, middle, constraints);
  }

  private static void require(boolean condition, String message) {
    if (!condition) {
      throw new IllegalArgumentException(message);
    }
  }
}
