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
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.jspecify.annotations.Nullable;

/**
 * How a run came by its best policy.
 *
 * @param foundBy the strategy that first tried it; null if none did, or the record does not say
 * @param handOver null unless another search has taken over from the model
 * @param betterPolicy the name of a kind of policy that would clearly do better; null if none is
 *     known
 * @param episodes how many each search had, in the order of their first, without those of a final
 */
public record Provenance(
    @Nullable String foundBy,
    @Nullable Succession handOver,
    @Nullable String betterPolicy,
    List<Prediction> predictions,
    String strategy,
    Map<String, Integer> episodes) {

  /** A search took over after so many episodes, and maybe as the room for steps was full. */
  public record Succession(String search, HandOver reason, int after, boolean isFull) {}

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
    double[] start = task == null ? null : task.start(record).orElse(null);
    double[] best =
        record
            .best()
            .map(Recommendation::parameters)
            .filter(x -> !Arrays.equals(x, start))
            .orElse(null);
    List<RunRecord.Round> rounds = List.copyOf(record.searchRounds());
    List<RunRecord.Entry> training = List.copyOf(record.training());
    Set<RunRecord.Entry> untold = Set.copyOf(record.untold());
    boolean isFull = record.hasDroppedSteps();
    return () -> of(best, rounds, training, untold, isFull, task == null ? "" : task.strategy());
  }

  private static Provenance of(
      double @Nullable [] best,
      List<RunRecord.Round> rounds,
      List<RunRecord.Entry> training,
      Set<RunRecord.Entry> untold,
      boolean isFull,
      String strategy) {
    String foundBy = null;
    Succession handOver = null;

    String betterPolicy = null;
    Map<String, Integer> shares = new LinkedHashMap<>();
    List<Prediction> predictions = new ArrayList<>();
    for (RunRecord.Round round : rounds) {
      List<RunRecord.Entry> episodes = round.episodes();
      Map<Origin, List<Double>> returns = new LinkedHashMap<>();
      for (RunRecord.Entry entry : episodes) {
        Request request = Objects.requireNonNull(entry.request);
        Origin origin = request.origin();
        Event.Told told = untold.contains(entry) ? null : entry.told();
        String search = origin.search().isEmpty() ? strategy : origin.search();
        if (origin.role() != Origin.Role.FINALIST) {
          shares.merge(search, 1, Integer::sum);
        }
        if (!origin.betterPolicy().isEmpty()) {
          betterPolicy = origin.betterPolicy();
        } else if (origin.handOver() != null) {
          handOver =
              new Succession(
                  search,
                  origin.handOver(),
                  usedBefore(training, entry),
                  isFull && origin.handOver() == HandOver.NO_STEPS);
        }
        boolean isQuiet = request.noise(0) == null;
        if (told != null
            && foundBy == null
            && (isQuiet || (origin.isOfCritic() && origin.role() != Origin.Role.RANDOM))
            && Arrays.equals(request.parameters(), best)) {
          foundBy = search;
        }
        if (told == null || !isQuiet) {
          continue;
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
    return new Provenance(
        foundBy,
        handOver,
        betterPolicy,
        List.copyOf(predictions),
        strategy,
        Collections.unmodifiableMap(shares));
  }

  /** How much of the budget came before a training episode. */
  private static int usedBefore(List<RunRecord.Entry> training, RunRecord.Entry entry) {
    return Collections.binarySearch(training, entry, Comparator.comparingInt(each -> each.number));
  }
}
