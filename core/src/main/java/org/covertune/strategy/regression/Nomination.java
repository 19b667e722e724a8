package org.covertune.strategy.regression;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * The point that a noisy run returns: the best that is confirmed to keep the constraints, or the
 * user's start if that is too and has not been beaten. Immutable.
 *
 * <p>The start is scored by its own trials alone. It may lie in a basin too narrow for a regression
 * to show, which would score it like its surroundings.
 */
public final class Nomination {
  /** In standard errors, by how much a point must beat the start: a one-sided test at 5%. */
  private static final double MARGIN = 1.65;

  /** In standard errors, by how much the start's own trials must differ to deny a regression. */
  private static final double DENIAL = 3;

  /** A start with less of a chance to keep the constraints is given up. */
  private static final double HOPELESS = StrictMath.log(0.05);

  private final Assessor assessor;
  private final List<Focus> levels;
  private final Believed chosen;
  private final @Nullable Believed start;
  private final boolean isStartInPlay;

  /**
   * @param levels ever closer views
   * @param atStart the start's trials, the nearest first; empty if there are none
   */
  Nomination(Model model, List<Focus> levels, Assessor assessor, List<Measurement> atStart) {
    this.levels = levels;
    this.assessor = assessor;
    Optional<Believed> best = confirmed(site -> !atStart.contains(site.best()));
    if (atStart.isEmpty()) {
      start = null;
      isStartInPlay = false;
      chosen = best.orElseGet(this::likeliest);
      return;
    }
    Measurement trial =
        atStart.stream().filter(model::isFeasible).findFirst().orElse(atStart.get(0));
    List<Forecast> constraints =
        IntStream.range(1, trial.values.length).mapToObj(k -> ofStart(atStart, k)).toList();
    Believed given =
        believed(
            trial,
            assessor.ofTrials(atStart, 0, levels.size() - 1),
            constraints,
            model.isFeasible(trial) && assessor.confirms(constraints));
    start = given;
    Optional<Believed> winner =
        confirmed(
                site ->
                    !atStart.contains(site.best()) && site.value(0, true) < given.values().get(0))
            .filter(other -> beats(other, atStart));
    isStartInPlay = winner.isEmpty() && assessor.logChance(constraints) > HOPELESS;
    chosen = given.isFeasible() ? winner.orElse(given) : best.orElseGet(this::likeliest);
  }

  /** If no point is confirmed to keep the constraints, it is the one most likely to. */
  public Believed chosen() {
    return chosen;
  }

  /** Empty if none was given, or it has no values. */
  public Optional<Believed> start() {
    return Optional.ofNullable(start);
  }

  /** Whether more trials at the start could change the choice. */
  boolean isStartInPlay() {
    return isStartInPlay;
  }

  /** A constraint at the start: the widest regression's, unless the start's own trials deny it. */
  private Forecast ofStart(List<Measurement> trials, int function) {
    Forecast own = assessor.ofTrials(trials, function, 0);
    Forecast fitted = assessor.sharpest(function, 0).at(trials.get(0).x);
    boolean agree = Math.abs(own.mean() - fitted.mean()) < DENIAL * own.deviation();
    return agree && fitted.deviation() < own.deviation() ? fitted : own;
  }

  private boolean beats(Believed other, List<Measurement> atStart) {
    Forecast objective = new Forecast(other.values().get(0), other.errors().get(0));
    return assessor.isBelow(objective, atStart, MARGIN, levels.size() - 1);
  }

  /** The best of the closest view that confirms any. */
  private Optional<Believed> confirmed(Predicate<Site> isEligible) {
    for (int level = levels.size() - 1; level >= 0; level--) {
      int at = level;
      Optional<Site> best =
          levels.get(level).shortlist.stream()
              .filter(Site::isFeasible)
              .filter(isEligible)
              .map(site -> Map.entry(site, assessor.merit(site, at)))
              .sorted(Map.Entry.comparingByValue())
              .map(Map.Entry::getKey)
              .filter(site -> assessor.confirms(assessor.constraints(site, at)))
              .findFirst();
      if (best.isPresent()) {
        return Optional.of(believed(best.get(), level, true));
      }
    }
    return Optional.empty();
  }

  private Believed likeliest() {
    return levels.get(0).shortlist.stream()
        .map(site -> Map.entry(site, assessor.logChance(assessor.constraints(site, 0))))
        .max(Map.Entry.comparingByValue())
        .map(entry -> believed(entry.getKey(), 0, false))
        .orElseThrow();
  }

  private Believed believed(Site site, int level, boolean isFeasible) {
    return believed(
        site.best(), assessor.at(site, 0, level), assessor.constraints(site, level), isFeasible);
  }

  private Believed believed(
      Measurement trial, Forecast objective, List<Forecast> constraints, boolean isFeasible) {
    List<Forecast> all = Stream.concat(Stream.of(objective), constraints.stream()).toList();
    return Believed.of(trial.trial, all, isFeasible);
  }
}
