package org.covertune.strategy.regression;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.PointKey;
import org.covertune.strategy.regression.Acquisition.Goal;
import org.covertune.strategy.regression.Branches.Branch;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * Bayesian optimization that {@linkplain Zoom zooms in}, with some points from a {@link
 * ResponseSurface} where one fits.
 *
 * <p>Its points depend on the evaluations and their rounds alone, so opening a study repeats none
 * of its fits.
 */
public final class Regression {
  /**
   * The first sites are at random: three more than there are variables that apply, and at most this
   * many.
   */
  private static final int MOST_RANDOM = 30;

  /** The draws for a random point, and for one of a given branch. */
  private static final int RANDOM_TRIES = 20;

  private static final int BRANCH_TRIES = 300;

  /** At most one trial in so many is a repeat that serves the result and not the search. */
  private static final int TRIALS_A_REPEAT = 8;

  private final Model model;
  private final CoordinateMap coordinates;
  private final Metric metric;
  private final Sites sites;
  private final List<double[]> failures;
  private final Branches branches;
  private final FrontSearch front;
  private final double @Nullable [] start;

  /** Of the present sites; null until it is needed. */
  private @Nullable Zoom zoom;

  /** Of the present zoom; null until it is needed. */
  private @Nullable Nomination nomination;

  private @Nullable List<Believed> believedFront;

  /** The failures are a live list of points. The start is null unless the user gave one. */
  public Regression(
      Model model, CoordinateMap coordinates, List<double[]> failures, double @Nullable [] start) {
    this.start = model.hasFront() ? null : start;
    this.failures = failures;
    this.model = model;
    this.coordinates = coordinates;
    metric = new Metric(coordinates);
    sites = new Sites(model, coordinates, metric, failures);
    branches = new Branches(coordinates, metric);
    front = new FrontSearch(model, metric);
  }

  /** Takes in the latest evaluations. */
  public void catchUp() {
    if (sites.catchUp()) {
      zoom = null;
    }
  }

  /** Comes before each ask, a stored one too. */
  public void noteAsk() {
    catchUp();
    if (sites.noteAsk()) {
      zoom = null;
    }
  }

  public boolean isExhausted() {
    catchUp();
    // A told point may miss a row by more than the points that were counted do.
    return sites.closed() >= coordinates.count()
        && !(coordinates.isTied()
            && coordinates.find(coordinates.region().innerPoint(), this::isOpen).isPresent());
  }

  /** Null if every point that is left is pending. */
  public double @Nullable [] propose(List<double[]> pending, SplittableRandom random) {
    Zoom now = zoom();
    Set<PointKey> taken = pending.stream().map(sites::key).collect(Collectors.toSet());
    Predicate<double[]> isAllowed =
        point -> {
          PointKey key = sites.key(point);
          return sites.isOpen(key) && !taken.contains(key);
        };
    Optional<double[]> point =
        isSampling(now.ranked)
            ? Optional.empty()
            : repeat(now).filter(isAllowed).or(() -> promising(now, pending, isAllowed, random));
    return point.or(() -> anywhere(isAllowed, pending, random)).orElse(null);
  }

  /** Whether a point may still be asked. */
  public boolean isOpen(double[] point) {
    catchUp();
    return sites.isOpen(sites.key(point));
  }

  /** The means at the site that has the best; null while the first sites are being sampled. */
  public @Nullable Measurement leader() {
    List<Site> ranked = zoom().ranked;
    return isSampling(ranked) ? null : ranked.get(0).means();
  }

  /** What the trials so far say of failures. Some trial must have values. */
  public Hazard hazard() {
    return hazard(zoom().ranked.get(0).point());
  }

  /** Under noise, with several objectives; empty while no point is confirmed feasible. */
  public List<Believed> front() {
    Zoom now = zoom();
    if (believedFront == null) {
      believedFront = now.ranked.isEmpty() ? List.of() : front.nominate(now);
    }
    return believedFront;
  }

  /** Under noise, with one objective; empty while no trial has values. */
  public Optional<Nomination> nomination() {
    Zoom now = zoom();
    if (nomination == null && !model.measurements().isEmpty()) {
      nomination = new Nomination(model, now.levels(), now.assessor(), atStart());
    }
    return Optional.ofNullable(nomination);
  }

  private List<Measurement> atStart() {
    return start == null ? List.of() : sites.trialsAt(start);
  }

  /** A point whose repeat would settle the start's rank, or which functions have noise. */
  private Optional<double[]> repeat(Zoom now) {
    if (!now.isNoisy) {
      return Optional.empty();
    }
    int most = 1 + model.measurements().size() / TRIALS_A_REPEAT;
    if (start != null && isOpen(start)) {
      int draws = atStart().size();
      if (draws < 2 || (draws < most && nomination().orElseThrow().isStartInPlay())) {
        return Optional.of(start);
      }
    }
    if (sites.repeats.count() > most) {
      return Optional.empty();
    }
    boolean isOpen =
        model.valueCount() > 1
            && IntStream.range(0, model.valueCount()).anyMatch(sites.repeats::isOpen);
    return (isOpen ? Optional.of(now.ranked.get(0)) : now.assessor().outlier()).map(Site::point);
  }

  private Zoom zoom() {
    catchUp();
    if (zoom == null || zoom.isNoisy != model.isNoisy()) {
      zoom = new Zoom(model, metric, sites.ranked(), sites.repeats);
      nomination = null;
      believedFront = null;
    }
    return zoom;
  }

  private boolean isSampling(List<Site> ranked) {
    if (ranked.isEmpty()) {
      return true;
    }
    int wanted = Math.min(MOST_RANDOM, metric.applying(ranked.get(0).point()) + 3);
    return ranked.size() + failures.size() < wanted;
  }

  private Hazard hazard(double[] center) {
    return new Hazard(
        sites.all(),
        center,
        metric,
        failures.size(),
        failures.size() + model.measurements().size());
  }

  private Optional<double[]> promising(
      Zoom now, List<double[]> pending, Predicate<double[]> isAllowed, SplittableRandom random) {
    List<Site> failed = sites.all().stream().filter(Site::hasFailed).toList();
    for (Branch branch : branches.due(now.ranked, failed, random)) {
      Predicate<double[]> isWithin = point -> branch.has(point) && isAllowed.test(point);
      Optional<double[]> point =
          branch.isNew()
              ? Stream.generate(() -> branches.draw(now.ranked.get(0).point(), random))
                  .limit(BRANCH_TRIES)
                  .filter(isWithin)
                  .findFirst()
              : among(
                  new Zoom(model, metric, branch.ranked(), sites.repeats),
                  branch.axes(),
                  pending,
                  isWithin,
                  random);
      if (point.isPresent()) {
        return point;
      }
    }
    return among(now, IntStream.range(0, metric.dimension()).toArray(), pending, isAllowed, random);
  }

  /** From the sites of a zoom, which are all or a branch's. */
  private Optional<double[]> among(
      Zoom seen,
      int[] axes,
      List<double[]> pending,
      Predicate<double[]> isAllowed,
      SplittableRandom random) {
    Site best = seen.ranked.get(0);
    Function<double[], Proposal> around =
        center -> new Proposal(coordinates, metric, hazard(center), pending, isAllowed, random);
    if (!model.hasFront() || !best.isFeasible()) {
      return around.apply(best.point()).near(seen, axes);
    }
    Goal goal =
        seen.equals(zoom)
            ? front.goal(seen.ranked, pending, random)
            : front.goalAmong(seen.ranked, pending, random);
    return around.apply(goal.seeds().get(0)).toward(goal, axes);
  }

  /**
   * A random point. Where few are left, it goes through them all. If they could not be counted and
   * none is found, it repeats one, as the run cannot know that it is over.
   */
  private Optional<double[]> anywhere(
      Predicate<double[]> isAllowed, List<double[]> pending, SplittableRandom random) {
    double[] point = {};
    for (int i = 0; i < RANDOM_TRIES; i++) {
      point = coordinates.sample(random);
      if (isAllowed.test(point)) {
        return Optional.of(point);
      }
    }
    Optional<double[]> found = coordinates.find(point, isAllowed);
    return found.isPresent() || !pending.isEmpty() || isExhausted() ? found : Optional.of(point);
  }
}
