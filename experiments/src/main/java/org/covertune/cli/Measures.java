package org.covertune.cli;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.Observation;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Sample;
import org.covertune.study.Study;
import org.covertune.train.episode.Limit;
import org.covertune.train.store.RunDirectory;

/** A run's study holds each limit's excess. Under the limit's name, people expect its measure. */
final class Measures {
  /** None for the study of a function. */
  private final List<Limit> limits;

  Measures(Path file, Study study) {
    limits = study.identity().isEmpty() ? List.of() : RunDirectory.limits(file);
  }

  /** The observation with its constraints in the units of their signals. */
  Observation of(Observation seen) {
    Evaluation evaluation = seen.evaluation();
    if (limits.isEmpty() || evaluation.isFailed()) {
      return seen;
    }
    List<Sample> measures =
        IntStream.range(0, limits.size())
            .mapToObj(k -> measure(limits.get(k), evaluation.constraints().get(k)))
            .toList();
    return new Observation(
        seen.trial(),
        Evaluation.of(evaluation.objective(), measures),
        seen.feasible(),
        seen.bestValue(),
        seen.bound());
  }

  private static Sample measure(Limit limit, Sample excess) {
    return new Sample(
        limit.measure(excess.value()),
        Arrays.stream(excess.gradient())
            .map(slope -> limit.isUpper() ? slope : 0 - slope)
            .toArray());
  }
}
