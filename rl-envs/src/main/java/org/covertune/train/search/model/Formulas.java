package org.covertune.train.search.model;

import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;

/** The costs that are a user's functions of whole episodes, which a model has to call. */
final class Formulas {
  /** So many of the latest episodes show which signals a function reads. */
  private static final int PROBED = 20;

  private Formulas() {}

  static List<Cost.Formula> of(List<Cost> costs) {
    return costs.stream().map(Cost::formula).filter(Objects::nonNull).toList();
  }

  /** NaN if it throws, as it may on an episode that could not really happen. */
  static double value(Cost.Formula formula, Steps steps) {
    try {
      return formula.apply(steps);
    } catch (RuntimeException e) {
      return Double.NaN;
    }
  }

  /** False in a run that was opened without its functions. The episode must be usable. */
  static boolean areAtHand(List<Cost> costs, Trace real) {
    return of(costs).stream()
        .noneMatch(
            formula -> Double.isNaN(value(formula, Objects.requireNonNull(real.steps()).get())));
  }

  /** The keys of the steps' info without which some function gives another value. */
  static Stream<String> keys(List<Cost> costs, Dataset data) {
    return data.members.stream()
        .skip(Math.max(0, data.members.size() - PROBED))
        .map(Dataset.Member::steps)
        .flatMap(steps -> steps.info().keySet().stream().filter(key -> isRead(costs, steps, key)));
  }

  private static boolean isRead(List<Cost> costs, Steps steps, String key) {
    SortedMap<String, double[]> others = new TreeMap<>(steps.info());
    others.remove(key);
    Steps without =
        new Steps(
            steps.signals(),
            steps.observations(),
            steps.actions(),
            steps.rewards(),
            others,
            steps.terminated());
    return of(costs).stream().anyMatch(each -> value(each, without) != value(each, steps));
  }
}
