package org.covertune.train.search;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BiFunction;
import org.covertune.Optimizer;
import org.covertune.format.Tell;
import org.covertune.problem.Curvature;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;

/** Drives searches on episodes that are formulas. Each limit is that a measure is at most 0. */
public final class Synthetic {
  /** Gives an episode's outcome from the parameters and from the seed's random numbers. */
  public interface Episodes extends BiFunction<double[], SplittableRandom, Outcome> {}

  private Synthetic() {}

  public static Outcome outcome(double episodeReturn, double... measures) {
    return Outcome.of(episodeReturn, measures, 0);
  }

  public static double[] filled(int dimension, double value) {
    double[] values = new double[dimension];
    Arrays.fill(values, value);
    return values;
  }

  public static double squaredDistance(double[] x, double to) {
    return Arrays.stream(x).map(value -> (value - to) * (value - to)).sum();
  }

  public static Optimizer.Builder box(int dimension, double lower, double upper, int limits) {
    Problem.Builder problem = Problem.builder().maximize(Curvature.unknown());
    for (int i = 0; i < dimension; i++) {
      problem.variable("x" + i, lower, upper);
    }
    for (int k = 0; k < limits; k++) {
      problem.subjectTo("limit" + k, Curvature.unknown());
    }
    return Optimizer.builder(problem.build());
  }

  public static SearchTask task(Optimizer.Builder box, int batchSize) {
    int limits = box.settings().problem().constraints().size();
    return new SearchTask(
        box.settings(),
        Collections.nCopies(limits, Limit.parse("sum(cost) <= 0")),
        batchSize,
        Optional.empty(),
        List.of());
  }

  /** A task in the box from -5 to 5. */
  public static SearchTask task(int dimension, int limits, long seed) {
    return task(box(dimension, -5, 5, limits).seed(seed), SearchTask.DEFAULT_BATCH_SIZE);
  }

  /** The same task, without limits, after an earlier search that found this policy. */
  public static SearchTask after(SearchTask task, double[] parameters, double meanReturn) {
    Evaluation evaluation = Evaluation.of(new Sample(meanReturn, new double[0]), List.of());
    return new SearchTask(
        task.settings(),
        task.limits(),
        task.batchSize(),
        Optional.of(new Recommendation(parameters, meanReturn, true)),
        List.of(Tell.at(parameters, evaluation)));
  }

  public static List<Request> runRound(PolicySearch search, int remaining, Episodes episodes) {
    List<Request> round = search.ask(remaining);
    assertThat(round.size()).isBetween(search.leastRound(), remaining);
    search.tell(
        round.stream()
            .map(each -> episodes.apply(each.parameters(), new SplittableRandom(each.seed())))
            .toList());
    return round;
  }

  /** Spends the budget, and returns its rounds. */
  public static List<List<Request>> spend(PolicySearch search, int budget, Episodes episodes) {
    List<List<Request>> rounds = new ArrayList<>();
    for (int left = budget; left >= search.leastRound(); ) {
      List<Request> round = runRound(search, left, episodes);
      rounds.add(round);
      left -= round.size();
    }
    return rounds;
  }

  public static Recommendation solve(PolicySearch search, int budget, Episodes episodes) {
    spend(search, budget, episodes);
    return search.best().orElseThrow();
  }
}
