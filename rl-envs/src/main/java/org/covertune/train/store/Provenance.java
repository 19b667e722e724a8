package org.covertune.train.store;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.covertune.numerics.Statistics;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Rollout;
import org.covertune.train.search.Searches;
import org.jspecify.annotations.Nullable;

/**
 * How a run came by its best policy.
 *
 * @param foundBy the strategy that first tried it; null if none did, or the record does not say
 * @param note why the search changed its method, as a sentence; null if it has not
 * @param hint names a kind of policy that would clearly do better; null if none is known
 */
public record Provenance(
    @Nullable String foundBy,
    @Nullable String note,
    @Nullable String hint,
    List<Prediction> predictions) {
  /**
   * What a model expected of a policy, and its mean return in the round that ran it.
   *
   * @param episodes how many the run had used after that round
   * @param real NaN if an episode failed
   */
  public record Prediction(int episodes, double predicted, double real) {}

  /** Reads the record of a run whose task is null in format version 1. */
  public static Provenance of(RunRecord record, @Nullable Task task) {
    return deferred(record, task).get();
  }

  /** The same for the record as it is now, with the work left until it is wanted. */
  public static Supplier<Provenance> deferred(RunRecord record, @Nullable Task task) {
    double[] start = task != null && task.policy().hasStart() ? task.policy().parameters() : null;
    double[] best =
        record
            .best()
            .map(Recommendation::parameters)
            .filter(x -> !Arrays.equals(x, start))
            .orElse(null);
    List<RunRecord.Round> rounds = List.copyOf(record.searchRounds());
    List<RunRecord.Entry> training = List.copyOf(record.training());
    Set<RunRecord.Entry> untold = Set.copyOf(record.untold());
    return () -> of(best, rounds, training, untold, task != null && task.isCovering());
  }

  private static Provenance of(
      double @Nullable [] best,
      List<RunRecord.Round> rounds,
      List<RunRecord.Entry> training,
      Set<RunRecord.Entry> untold,
      boolean isCovering) {
    String foundBy = null;
    String note = null;
    String hint = null;
    List<Prediction> predictions = new ArrayList<>();
    for (RunRecord.Round round : rounds) {
      List<RunRecord.Entry> episodes = round.episodes();
      Map<Origin, List<Double>> returns = new LinkedHashMap<>();
      for (RunRecord.Entry entry : episodes) {
        Rollout rollout = Objects.requireNonNull(entry.rollout);
        Origin origin = rollout.origin();
        Event.Told told = untold.contains(entry) ? null : entry.told();
        if (!origin.hint().isEmpty()) {
          hint = origin.hint();
        } else if (!origin.handOver().isEmpty()) {
          note =
              "%s, so evolution took over after %s episodes."
                  .formatted(origin.handOver(), usedBefore(training, entry));
        } else if (isScout(entry) && note == null) {
          note =
              "The model predicted badly after %s episodes, so real returns guided %s of the rest."
                  .formatted(
                      usedBefore(training, entry),
                      training.stream().filter(Provenance::isScout).count());
        }
        if (told == null || rollout.noise(0) != null) {
          continue;
        }
        if (foundBy == null && Arrays.equals(rollout.parameters(), best)) {
          foundBy =
              origin.isOfModel()
                  ? Searches.MODEL
                  : isCovering ? Searches.COVERING : Searches.EVOLUTION;
        }
        if (!Double.isNaN(origin.predictedReturn())) {
          returns
              .computeIfAbsent(origin, unused -> new ArrayList<>())
              .add(told.outcome().episodeReturn());
        }
      }
      int used = usedBefore(training, episodes.get(episodes.size() - 1)) + 1;
      returns.forEach(
          (origin, real) ->
              predictions.add(
                  new Prediction(
                      used,
                      origin.predictedReturn(),
                      Statistics.mean(real.stream().mapToDouble(x -> x).toArray()))));
    }
    return new Provenance(foundBy, note, hint, List.copyOf(predictions));
  }

  private static boolean isScout(RunRecord.Entry entry) {
    return entry.rollout != null && entry.rollout.origin().role() == Origin.Role.SCOUT;
  }

  /** How much of the budget came before a training episode. */
  private static int usedBefore(List<RunRecord.Entry> training, RunRecord.Entry entry) {
    return Collections.binarySearch(training, entry, Comparator.comparingInt(each -> each.number));
  }
}
