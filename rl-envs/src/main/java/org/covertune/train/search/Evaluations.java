package org.covertune.train.search;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.covertune.Observation;
import org.covertune.Trial;
import org.covertune.format.Tell;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Statistics;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;

/** Makes evaluations of points from their episodes. */
public final class Evaluations {
  private Evaluations() {}

  /**
   * Returns the return and each limit's excess, or a failure if any episode failed.
   *
   * @param reduce turns one function's values, one an episode, into its sample
   */
  public static Evaluation of(
      List<Limit> limits, List<Outcome> outcomes, Function<double[], Sample> reduce) {
    return of(limits, outcomes, reduce, (limit, excesses) -> reduce.apply(excesses));
  }

  private static Evaluation of(
      List<Limit> limits,
      List<Outcome> outcomes,
      Function<double[], Sample> ofReturns,
      BiFunction<Limit, double[], Sample> ofExcesses) {
    for (Outcome outcome : outcomes) {
      if (outcome.failure() != null) {
        return Evaluation.failed(outcome.failure());
      }
    }
    List<Sample> samples = new ArrayList<>();
    samples.add(ofReturns.apply(outcomes.stream().mapToDouble(Outcome::episodeReturn).toArray()));
    for (int k = 0; k < limits.size(); k++) {
      int index = k;
      samples.add(
          ofExcesses.apply(
              limits.get(k),
              outcomes.stream()
                  .mapToDouble(outcome -> limits.get(index).excess(outcome.measure(index)))
                  .toArray()));
    }
    for (Sample sample : samples) {
      if (!Magnitude.isUsable(sample.value()) || !Magnitude.isUsable(sample.gradient())) {
        return Evaluation.failed("the episodes give " + sample + ", too large to use");
      }
    }
    return Evaluation.of(samples.get(0), samples.subList(1, samples.size()));
  }

  /** One evaluation for each policy of a round, from its episodes without noise. */
  public static List<Tell> means(List<Limit> limits, List<Request> round, List<Outcome> outcomes) {
    Map<PointKey, List<Outcome>> byPoint = new LinkedHashMap<>();
    for (int i = 0; i < round.size(); i++) {
      if (round.get(i).noise(0) != null) {
        continue;
      }
      byPoint
          .computeIfAbsent(new PointKey(round.get(i).parameters()), x -> new ArrayList<>())
          .add(outcomes.get(i));
    }
    List<Tell> evaluations = new ArrayList<>();
    byPoint.forEach(
        (x, own) ->
            evaluations.add(
                Tell.at(
                    x.point(),
                    of(
                        limits,
                        own,
                        returns -> plain(Statistics.mean(returns)),
                        (limit, excesses) -> plain(limit.overall(excesses))))));
    return evaluations;
  }

  /** An optimizer's history as evaluations. */
  public static List<Tell> of(List<Observation> history) {
    return history.stream().map(seen -> Tell.at(seen.x(), seen.evaluation())).toList();
  }

  /** Evaluations without gradients as a history, which has no bound. */
  public static List<Observation> history(List<Tell> evaluations) {
    List<Observation> history = new ArrayList<>();
    OptionalDouble best = OptionalDouble.empty();
    for (Tell tell : evaluations) {
      Evaluation evaluation = tell.evaluation();
      boolean feasible =
          !evaluation.isFailed()
              && evaluation.constraints().stream().allMatch(excess -> excess.value() <= 0);
      if (feasible && evaluation.objective().value() > best.orElse(Double.NEGATIVE_INFINITY)) {
        best = OptionalDouble.of(evaluation.objective().value());
      }
      Trial trial = new Trial(history.size(), tell.x().orElseThrow());
      history.add(new Observation(trial, evaluation, feasible, best, OptionalDouble.empty()));
    }
    return history;
  }

  private static Sample plain(double value) {
    return new Sample(value, new double[0]);
  }
}
