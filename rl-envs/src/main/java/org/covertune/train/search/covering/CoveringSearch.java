package org.covertune.train.search.covering;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.covertune.Optimizer;
import org.covertune.Trial;
import org.covertune.coordinates.Axis;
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
  /** That of a weight. A controller's parameter takes this share of its range. */
  private static final double STEP = 0.01;

  private final boolean isOfController;

  private final SearchTask task;
  private final Optimizer optimizer;
  private final SplittableRandom random;
  private final long episodeSeed;
  private @Nullable Trial trial;
  private double[] point = {};

  public CoveringSearch(SearchTask task) {
    this(task, false);
  }

  /** A controller's parameters have units of their own, and no probe may leave their bounds. */
  public static CoveringSearch ofController(SearchTask task) {
    return new CoveringSearch(task, true);
  }

  private CoveringSearch(SearchTask task, boolean isOfController) {
    this.isOfController = isOfController;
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
        probe[i] = probe(i, step);
        round.add(new Request(probe, episodeSeed));
      }
    }
    return round;
  }

  private double probe(int i, double step) {
    if (!isOfController) {
      return point[i] + step;
    }
    Axis axis = new Axis(optimizer.problem().domain().variables().get(i), 1);
    return axis.value(
        axis.coordinate(point[i])
            + step * (axis.coordinate(axis.last()) - axis.coordinate(axis.first())));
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
    Evaluation evaluation = Evaluations.of(task.limits(), outcomes, this::differences);
    if (trial == null) {
      optimizer.tell(point, evaluation);
    } else {
      optimizer.tell(trial, evaluation);
    }
  }

  private Sample differences(double[] values) {
    double[] gradient = new double[values.length / 2];
    for (int i = 0; i < gradient.length; i++) {
      double span = isOfController ? probe(i, STEP) - probe(i, -STEP) : 2 * STEP;
      gradient[i] = span == 0 ? 0 : (values[2 * i + 1] - values[2 * i + 2]) / span;
    }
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
