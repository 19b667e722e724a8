package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.action.ActionMask;
import org.covertune.env.action.Slot;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Statistics;
import org.covertune.policy.ExtraInput;
import org.covertune.train.episode.Signal;
import org.covertune.train.episode.Signals;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.Exploration;
import org.covertune.train.search.Setting;
import org.covertune.train.search.evolution.Spread;
import org.jspecify.annotations.Nullable;

/** The episodes that a model learns from, with their steps. */
final class Dataset {
  /** Bounds the time and the memory of a fit. More episodes than these hold are thinned evenly. */
  private static final int MOST_NUMBERS = 1_500_000;

  /** An episode is taken to last at least this long until one is seen to reach a time limit. */
  private static final int LEAST_GUESSED_HORIZON = 200;

  private static final int MOST_GUESSED_HORIZON = 1_000;

  /** Shorter episodes that all end together are failing at once, and not meeting a time limit. */
  private static final int LEAST_TIME_LIMIT = 10;

  /**
   * An episode runs away if its last quarter is so many times as far from its best step as its
   * first.
   */
  private static final double GROWTH = 10;

  /** The steps are the episode's first ones, if it {@linkplain #cutRunaways ran away}. */
  record Member(Trace trace, Steps steps) {}

  final Signals signals;

  /** The policy's. */
  final List<ExtraInput> extras;

  final @Nullable ActionMask mask;
  final List<Slot.Type> outputTypes;

  private final Set<String> infoKeys = new HashSet<>();

  /** Oldest first. None has failed. */
  final List<Member> members = new ArrayList<>();

  /** How long an episode lasts unless it ends early. */
  final int horizon;

  /** The share of the actions' reach that the better episodes show to be of use. */
  final double actionShare;

  Dataset(Experience experience, List<Trace> traces) {
    signals = experience.signals();
    extras = experience.policy().extraInputs();
    mask = ActionMask.at(experience.policy().actionMask(), signals.actions());
    outputTypes = signals.actions().outputTypes();
    List<Trace> usable = traces.stream().filter(Trace::isUsable).toList();
    long numbers =
        usable.stream().mapToLong(trace -> trace.outcome().length()).sum()
            * (signals.observations() + signals.actions().outputs());
    double share = Math.min(1, (double) MOST_NUMBERS / numbers);
    double owed = 1;
    for (Trace trace : usable) {
      if (owed >= 1) {
        owed--;
        Steps steps = Objects.requireNonNull(trace.steps()).get();
        if (Arrays.stream(steps.observations()).allMatch(Magnitude::isUsable)) {
          members.add(new Member(trace, steps));
          infoKeys.addAll(steps.info().keySet());
        }
      }
      owed += share;
    }
    horizon = horizon(experience.maxSteps());
    // A search also runs poor policies, and with noise, so only a third count as the better ones.
    List<Steps> better =
        members.stream()
            .sorted(Comparator.comparingDouble(each -> -each.trace.outcome().episodeReturn()))
            .limit(members.size() / 3 + 1)
            .map(Member::steps)
            .toList();
    Exploration exploration = new Exploration(experience);
    double used = better.stream().mapToDouble(exploration::size).max().orElse(0);
    actionShare =
        exploration.sizes() == 1
            ? 1
            : Spread.clamp(Exploration.ROOM * used, exploration.usefulShare(traces), 1);
    double irrelevant = Exploration.irrelevantSize(actionShare);
    members.removeIf(
        each -> Double.isFinite(irrelevant) && exploration.size(each.steps) >= irrelevant);
    if (Setting.MODEL_RUNAWAY.isOn()) {
      cutRunaways(better);
    }
  }

  /**
   * An unstable loop goes orders of magnitude further than a good one. Its steps would set every
   * scale of the model, and leave it coarse where the good policies are. So an episode is cut off
   * once it is far from all starts and all better episodes, both in what it observes and in what a
   * step costs.
   */
  private void cutRunaways(List<Steps> better) {
    double far = Setting.MODEL_RUNAWAY.value();
    List<Steps> usual =
        Stream.concat(
                better.stream().map(Dataset::beforeGrowth),
                members.stream().map(each -> each.steps.head(1)))
            .toList();
    DoubleSummaryStatistics rewards =
        usual.stream().flatMapToDouble(each -> Arrays.stream(each.rewards())).summaryStatistics();
    int size = signals.observations();
    DoubleSummaryStatistics[] seen =
        Stream.generate(DoubleSummaryStatistics::new)
            .limit(size)
            .toArray(DoubleSummaryStatistics[]::new);
    for (Steps steps : usual) {
      for (int i = 0; i < steps.observations().length; i++) {
        seen[i % size].accept(steps.observations()[i]);
      }
    }
    members.replaceAll(
        each -> {
          Steps steps = each.steps;
          OptionalInt first =
              IntStream.range(0, endsEarly(steps) ? 0 : steps.length())
                  .filter(
                      t ->
                          steps.rewards()[t] < rewards.getMin()
                              && isBeyond(steps.rewards()[t], rewards, far * far))
                  .filter(
                      t ->
                          IntStream.range(0, size)
                              .anyMatch(
                                  i ->
                                      isBeyond(
                                          steps.observations()[(t + 1) * size + i], seen[i], far)))
                  .findFirst();
          return first.isEmpty() ? each : new Member(each.trace, steps.head(first.getAsInt() + 1));
        });
  }

  /** While all episodes run away, only their first quarters show what is usual. */
  private static Steps beforeGrowth(Steps steps) {
    double[] rewards = steps.rewards();
    int quarter = (rewards.length + 3) / 4;
    double best = Arrays.stream(rewards).max().orElseThrow();
    double first = best - Statistics.mean(Arrays.copyOf(rewards, quarter));
    double last =
        best
            - Statistics.mean(
                Arrays.copyOfRange(rewards, rewards.length - quarter, rewards.length));
    return last > GROWTH * first ? steps.head(quarter) : steps;
  }

  /** Whether a value lies outside a range that is so many times as wide. */
  private static boolean isBeyond(double value, DoubleSummaryStatistics range, double times) {
    return Math.abs(2 * value - range.getMin() - range.getMax())
        > times * (range.getMax() - range.getMin());
  }

  /** What a name means in these episodes; a key of the info if none of them has reported it. */
  Signal meaning(String name) {
    return signals.meaning(name, infoKeys).orElseGet(() -> signals.meanings(name).get(0));
  }

  double[] sortedReturns() {
    return members.stream()
        .mapToDouble(each -> each.trace.outcome().episodeReturn())
        .sorted()
        .toArray();
  }

  /**
   * Whether the episode was ended by its state. Some environments call their time limit that too.
   */
  boolean endsEarly(Steps steps) {
    return steps.terminated() && steps.length() != horizon;
  }

  private int horizon(int maxSteps) {
    List<Steps> asked =
        members.stream().filter(each -> each.trace.request() != null).map(Member::steps).toList();
    int longest = asked.stream().mapToInt(Steps::length).max().orElse(0);
    List<Steps> longestOnes = asked.stream().filter(steps -> steps.length() == longest).toList();
    boolean isTimeLimit =
        longestOnes.stream().anyMatch(steps -> !steps.terminated())
            || (longest >= LEAST_TIME_LIMIT && longestOnes.size() > Math.max(1, asked.size() / 2));
    if (isTimeLimit) {
      return longest;
    }
    int guess =
        Math.max(
            LEAST_GUESSED_HORIZON,
            Math.max(longest + 1, Math.min(3 * longest, MOST_GUESSED_HORIZON)));
    return maxSteps > 0 ? Math.min(maxSteps, guess) : guess;
  }
}
