package org.covertune.train.rollout;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.covertune.env.Env;
import org.covertune.env.TimeLimit;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Rollout;
import org.covertune.train.episode.Steps;

/**
 * Runs the beginning of one episode twice before a training, to see whether it repeats. Its steps
 * influence no policy.
 */
public final class Rehearsal {
  private static final int STEPS = 10;

  private Rehearsal() {}

  /** Returns a warning unless both give the same. The environment stays open. */
  public static Optional<String> warning(Env env, Job job) {
    // A user's function may count on whole episodes.
    Goal goal = job.goal().without(gauge -> gauge.formula() != null);
    Worker worker =
        new Worker(
            new TimeLimit(env, STEPS), new Job(job.source(), job.signals(), job.policy(), goal));
    Order order = new Order(new Rollout(job.policy().parameters(), Rollout.FIRST_SEED), true);
    return isSame(worker.run(order), worker.run(order))
        ? Optional.empty()
        : Optional.of(
            "Warning: the environment is not repeatable. The same seed and policy gave other steps a second time, so this run will not repeat either, and may depend on the number of workers. Draw every random number from the seed given to reset, and keep no state from one episode to the next; 'covertune check-env' shows where episodes differ.");
  }

  private static boolean isSame(Outcome one, Outcome other) {
    Steps first = Objects.requireNonNull(one.steps());
    Steps second = Objects.requireNonNull(other.steps());
    return one.hasSameTotals(other)
        && Arrays.equals(first.observations(), second.observations())
        && Arrays.equals(first.rewards(), second.rewards());
  }
}
