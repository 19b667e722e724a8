package org.covertune.train.store;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.PointKey;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;

/** The episodes that a session has asked for to validate its policies, all on the same seeds. */
public final class Validations {
  /** A record holds each of them, for every policy. */
  public static final int MOST = 10_000;

  /** A front has this many for each policy unless another number is chosen. */
  public static final int USUAL_FOR_A_FRONT = 20;

  private final Map<PointKey, List<RunRecord.Entry>> byPolicy = new HashMap<>();

  private final Map<PointKey, List<Integer>> earlierSizes = new HashMap<>();
  private int size;

  void add(double[] policy, RunRecord.Entry entry) {
    byPolicy.computeIfAbsent(new PointKey(policy), x -> new ArrayList<>()).add(entry);
  }

  /** A validation that is all told has given its verdicts, which a longer one must allow for. */
  void resize(int episodes) {
    for (PointKey key : byPolicy.keySet()) {
      outcomes(key.point())
          .map(List::size)
          .ifPresent(told -> earlierSizes.computeIfAbsent(key, x -> new ArrayList<>()).add(told));
    }
    size = episodes;
  }

  /** The episodes that each policy gets at least; 0 for a run that is not validated here. */
  public int size() {
    return size;
  }

  /** The lengths at which the policy's validation was all told before it grew. */
  public List<Integer> earlierSizes(double[] policy) {
    int now = of(policy).size();
    return earlierSizes.getOrDefault(new PointKey(policy), List.of()).stream()
        .filter(told -> told < now)
        .distinct()
        .toList();
  }

  /** A shortened validation still reaches to its last told episode. */
  List<RunRecord.Entry> of(double[] policy) {
    List<RunRecord.Entry> all = byPolicy.getOrDefault(new PointKey(policy), List.of());
    int length = all.size();
    while (length > size && all.get(length - 1).told() == null) {
      length--;
    }
    return all.subList(0, length);
  }

  /** Format version 2 did not mix the seeds that it asked for. */
  public Seeds seeds(double[] policy) {
    List<RunRecord.Entry> asked = of(policy);
    return new Seeds(
        0,
        (int)
            IntStream.range(0, asked.size())
                .takeWhile(i -> Objects.requireNonNull(asked.get(i).request).seed() == i)
                .count());
  }

  /** What is yet to be asked for. */
  public Stream<Request> missing(double[] policy) {
    return IntStream.range(of(policy).size(), size)
        .mapToObj(i -> new Request(policy, Seeds.OF_A_RIG.get(i)));
  }

  /** Empty until all are told. */
  public Optional<List<Outcome>> outcomes(double[] policy) {
    List<RunRecord.Entry> asked = of(policy);
    List<Outcome> told =
        asked.stream()
            .map(RunRecord.Entry::told)
            .filter(Objects::nonNull)
            .map(Event.Told::outcome)
            .toList();
    return told.size() >= Math.max(1, size) && told.size() == asked.size()
        ? Optional.of(told)
        : Optional.empty();
  }

  /** Whether some of the policy's episodes are yet to be asked for or told. */
  boolean isDue(double[] policy) {
    return (size > 0 || !of(policy).isEmpty()) && outcomes(policy).isEmpty();
  }
}
