package org.covertune.train.search.covering;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Evaluations;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.jspecify.annotations.Nullable;

/**
 * The covering algorithm of Vinod, Israel and Topcu, on central differences. The return and every
 * constraint take theirs from the same episodes, and all episodes share one seed, so that a
 * difference is not noise. Choose it to repeat the paper, or for an estimated bound on the return.
 */
public final class CoveringSearch implements PolicySearch {
  private static final double STEP = 0.01;

  private final SearchTask task;
  private final Optimizer optimizer;
  private final SplittableRandom random;
  private final long episodeSeed;
  private @Nullable Trial trial;
  private double[] point = {};

  public CoveringSearch(SearchTask task) {
    this.task = task;
    // The budget is in episodes, so the session keeps it and not the optimizer.
    optimizer = task.settings().toBuilder().budget(Integer.MAX_VALUE).build();
    task.evaluations().forEach(tell -> optimizer.tell(tell.x().orElseThrow(), tell.evaluation()));
    // Split off, so that its points are not those that the optimizer draws from the same seed.
    random = new SplittableRandom(task.settings().seed()).split();
    episodeSeed = Request.FIRST_SEED + (random.nextLong() >>> 34);
  }

  /** The point, and a step to each side in each parameter. */
  @Override
  public int leastRound() {
    return 2 * optimizer.problem().dimension() + 1;
  }

  @Override
  public List<Request> ask(int remaining) {
    // A verdict here rests on estimated constants, so the rest of the budget goes to testing it.
    trial = optimizer.isDone() ? null : optimizer.ask();
    point = trial == null ? uniform() : trial.x();
    List<Request> round = new ArrayList<>(List.of(new Request(point, episodeSeed)));
    for (int i = 0; i < point.length; i++) {
      for (double step : new double[] {STEP, -STEP}) {
        double[] probe = point.clone();
        probe[i] += step;
        round.add(new Request(probe, episodeSeed));
      }
    }
    return round;
  }

  /** Draws a point, past those that an earlier search of this run drew from the same seed. */
  private double[] uniform() {
    double[] lower = task.lower();
    double[] upper = task.upper();
    double[] x = new double[lower.length];
    for (int tries = 0; tries <= task.evaluations().size(); tries++) {
      Arrays.setAll(x, i -> lower[i] + (upper[i] - lower[i]) * random.nextDouble());
      if (task.evaluations().stream().noneMatch(tell -> Arrays.equals(tell.x().orElseThrow(), x))) {
        break;
      }
    }
    return x;
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    Evaluation evaluation = Evaluations.of(task.limits(), outcomes, CoveringSearch::differences);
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
  public Optional<Recommendation> best() {
    return Recommendation.bestOf(Evaluations.of(optimizer.history()));
  }

  @Override
  public Optional<Optimizer> optimizer() {
    return Optional.of(optimizer);
  }
}
