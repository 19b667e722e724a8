package org.covertune.train.store;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.PolicyKey;
import org.covertune.train.episode.Rollout;

/** The episodes that a session has asked for to validate its policies, each on the seeds from 0. */
public final class Validations {
  /** A record holds each of them, for every policy. */
  public static final int MOST = 10_000;

  /** A front has this many for each policy unless another number is chosen. */
  public static final int USUAL_FOR_A_FRONT = 20;

  private final Map<PolicyKey, List<RunRecord.Entry>> byPolicy = new HashMap<>();

  int size;

  void add(double[] policy, RunRecord.Entry entry) {
    byPolicy.computeIfAbsent(new PolicyKey(policy), x -> new ArrayList<>()).add(entry);
  }

  /** The episodes that each policy gets; 0 for a run that is not validated here. */
  public int size() {
    return size;
  }

  List<RunRecord.Entry> of(double[] policy) {
    List<RunRecord.Entry> all = byPolicy.getOrDefault(new PolicyKey(policy), List.of());
    return all.subList(0, Math.min(size, all.size()));
  }

  /** What is yet to be asked for. */
  public Stream<Rollout> missing(double[] policy) {
    return IntStream.range(of(policy).size(), size).mapToObj(seed -> new Rollout(policy, seed));
  }

  /** Empty until all are told. */
  public Optional<List<Outcome>> outcomes(double[] policy) {
    List<Outcome> told =
        of(policy).stream()
            .map(RunRecord.Entry::told)
            .filter(Objects::nonNull)
            .map(Event.Told::outcome)
            .toList();
    return size > 0 && told.size() == size ? Optional.of(told) : Optional.empty();
  }
}
