package org.covertune.train;

import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.covertune.Optimizer;
import org.covertune.policy.Parameter;
import org.covertune.policy.Policy;
import org.covertune.problem.Sample;
import org.covertune.train.auto.AutoSearch;
import org.covertune.train.auto.Outcome;

/** The {@code auto} strategy: {@link AutoSearch} chooses, and the optimizer keeps the history. */
final class RacingSearch implements Search {
  private final Optimizer optimizer;
  private final List<EpisodeConstraint> constraints;
  private final AutoSearch search;
  private List<EpisodeRequest> batch = List.of();

  RacingSearch(Optimizer optimizer, EpisodeJob job, long seed, int batchSize) {
    this.optimizer = optimizer;
    constraints = job.constraints();
    Policy policy = job.policy();
    search =
        new AutoSearch(
            policy.tuned().stream().mapToDouble(Parameter::lower).toArray(),
            policy.tuned().stream().mapToDouble(Parameter::upper).toArray(),
            policy.hasStart() ? policy.parameters() : null,
            constraints.size(),
            seed,
            batchSize);
  }

  @Override
  public List<EpisodeRequest> ask(int remaining) {
    batch =
        search.ask(remaining).stream()
            .map(rollout -> new EpisodeRequest(rollout.parameters(), rollout.seed()))
            .toList();
    return batch;
  }

  @Override
  public void tell(List<EpisodeOutcome> outcomes) {
    search.tell(outcomes.stream().map(this::outcome).toList());
    // A buffer compares by content, which an array does not.
    Map<DoubleBuffer, List<EpisodeOutcome>> byPoint = new LinkedHashMap<>();
    for (int i = 0; i < batch.size(); i++) {
      byPoint
          .computeIfAbsent(DoubleBuffer.wrap(batch.get(i).parameters()), x -> new ArrayList<>())
          .add(outcomes.get(i));
    }
    byPoint.forEach(
        (x, own) ->
            optimizer.tell(x.array(), Evaluations.of(own, constraints, RacingSearch::mean)));
  }

  private Outcome outcome(EpisodeOutcome outcome) {
    double[] excesses = new double[constraints.size()];
    Arrays.setAll(excesses, k -> constraints.get(k).excess(outcome.measure(k)));
    return outcome.failure().isPresent()
        ? Outcome.failed()
        : Outcome.of(outcome.episodeReturn(), excesses);
  }

  private static Sample mean(double[] values) {
    return new Sample(Validation.mean(values), new double[0]);
  }

  @Override
  public Optional<Candidate> best() {
    return search
        .recommend()
        .map(best -> new Candidate(best.parameters(), best.meanReturn(), best.meetsConstraints()));
  }
}
