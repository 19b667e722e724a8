package org.covertune.train;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;

/** Makes one evaluation of the episodes of one point. */
final class Evaluations {
  private Evaluations() {}

  /**
   * Returns the return and each constraint's excess, or a failure if any episode failed.
   *
   * @param reduce turns one function's values, one an episode, into its sample
   */
  static Evaluation of(
      List<EpisodeOutcome> outcomes,
      List<EpisodeConstraint> constraints,
      Function<double[], Sample> reduce) {
    Optional<String> failure =
        outcomes.stream().flatMap(outcome -> outcome.failure().stream()).findFirst();
    if (failure.isPresent()) {
      return Evaluation.failed(failure.get());
    }
    List<ToDoubleFunction<EpisodeOutcome>> functions = new ArrayList<>();
    functions.add(EpisodeOutcome::episodeReturn);
    for (int k = 0; k < constraints.size(); k++) {
      int index = k;
      functions.add(outcome -> constraints.get(index).excess(outcome.measure(index)));
    }
    List<Sample> samples =
        functions.stream()
            .map(f -> reduce.apply(outcomes.stream().mapToDouble(f).toArray()))
            .toList();
    return Evaluation.of(samples.get(0), samples.subList(1, samples.size()));
  }
}
