package org.covertune.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policy;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;
import org.covertune.train.auto.AutoSearch;
import org.jspecify.annotations.Nullable;

/**
 * The covering algorithm on central differences. The return and every constraint take theirs from
 * the same episodes, and all episodes share one seed, so that a difference is not noise.
 */
final class CoveringSearch implements Search {
  private static final double STEP = 0.01;

  private final Optimizer optimizer;
  private final EpisodeJob job;
  private final SplittableRandom random;
  private final long episodeSeed;
  private @Nullable Trial trial;
  private double[] point = {};

  CoveringSearch(Optimizer optimizer, EpisodeJob job, long seed) {
    this.optimizer = optimizer;
    this.job = job;
    // Split off, so that its points are not those that the optimizer draws from the same seed.
    random = new SplittableRandom(seed).split();
    episodeSeed = AutoSearch.FIRST_SEED + (random.nextLong() >>> 34);
  }

  /** The episodes of one query, which the remaining budget must cover. */
  static int batchSize(Policy policy) {
    return 2 * policy.tuned().size() + 1;
  }

  @Override
  public List<EpisodeRequest> ask(int remaining) {
    // A verdict here rests on estimated constants, so the rest of the budget goes to testing it.
    trial = optimizer.isDone() ? null : optimizer.ask();
    point = trial == null ? uniform() : trial.x();
    List<EpisodeRequest> batch = new ArrayList<>(List.of(new EpisodeRequest(point, episodeSeed)));
    for (int i = 0; i < point.length; i++) {
      for (double step : new double[] {STEP, -STEP}) {
        double[] probe = point.clone();
        probe[i] += step;
        batch.add(new EpisodeRequest(probe, episodeSeed));
      }
    }
    return batch;
  }

  private double[] uniform() {
    List<Parameter> tuned = job.policy().tuned();
    double[] x = new double[tuned.size()];
    for (int i = 0; i < x.length; i++) {
      Parameter parameter = tuned.get(i);
      x[i] = parameter.lower() + (parameter.upper() - parameter.lower()) * random.nextDouble();
    }
    return x;
  }

  @Override
  public void tell(List<EpisodeOutcome> outcomes) {
    Evaluation evaluation =
        Evaluations.of(outcomes, job.constraints(), CoveringSearch::differences);
    if (trial == null) {
      optimizer.tell(point, evaluation);
    } else {
      optimizer.tell(trial, evaluation);
    }
  }

  private static Sample differences(double[] values) {
    double[] gradient = new double[values.length / 2];
    Arrays.setAll(gradient, i -> (values[2 * i + 1] - values[2 * i + 2]) / (2 * STEP));
    return new Sample(values[0], gradient);
  }

  @Override
  public Optional<Candidate> best() {
    return optimizer.history().stream()
        .filter(seen -> !seen.evaluation().isFailed())
        .min(
            Comparator.comparingDouble(CoveringSearch::violation)
                .thenComparingDouble(seen -> -seen.objective()))
        .map(seen -> new Candidate(seen.x(), seen.objective(), seen.feasible()));
  }

  private static double violation(Observation seen) {
    return seen.feasible() ? 0 : Arrays.stream(seen.constraints()).max().orElse(0);
  }
}
