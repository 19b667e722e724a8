package org.covertune.train.search.model;

import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.covertune.train.episode.Gauge;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;

/** The gauges that are a user's functions of whole episodes, which a model has to call. */
final class Formulas {
  /** So many of the latest episodes show which signals a function reads. */
  private static final int PROBED = 20;

  private Formulas() {}

  static List<Gauge.Formula> of(List<Gauge> gauges) {
    return gauges.stream().map(Gauge::formula).filter(Objects::nonNull).toList();
  }

  /** NaN if it throws, as it may on an episode that could not really happen. */
  static double value(Gauge.Formula formula, Steps steps) {
    try {
      return formula.apply(steps);
    } catch (RuntimeException e) {
      return Double.NaN;
    }
  }

  /** False in a run that was opened without its functions. The episode must be usable. */
  static boolean areAtHand(List<Gauge> gauges, Trace real) {
    return of(gauges).stream()
        .noneMatch(
            formula -> Double.isNaN(value(formula, Objects.requireNonNull(real.steps()).get())));
  }

  /** The keys of the steps' info without which some function gives another value. */
  static Stream<String> keys(List<Gauge> gauges, Dataset data) {
    return data.members.stream()
        .skip(Math.max(0, data.members.size() - PROBED))
        .map(Dataset.Member::steps)
        .flatMap(steps -> steps.info().keySet().stream().filter(key -> isRead(gauges, steps, key)));
  }

  private static boolean isRead(List<Gauge> gauges, Steps steps, String key) {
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
    return of(gauges).stream().anyMatch(each -> value(each, without) != value(each, steps));
  }
}
