package org.covertune.strategy.regression;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.coordinates.Axis;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.PointKey;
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
  /** The chances that a point is first sought in a slice, and else on a response surface. */
  private static final double SLICE = 0.2;

  private static final double SURFACE = 0.3;

  /**
   * Under a noisy constraint, the share of the points that are the best that could be confirmed.
   * Expected improvement keeps to the limit itself, where none can be.
   */
  private static final double CONFIRMABLE = 0.3;

  /** A surface knows no constraints, so its point must keep them with this chance. */
  private static final double LEAST_LOG_CHANCE = StrictMath.log(0.5);

  /** The first sites are at random: three more than there are variables, and at most this many. */
  private static final int MOST_RANDOM = 30;

  private static final int RANDOM_TRIES = 20;

  /** At most one trial in so many is a repeat that serves the result and not the search. */
  private static final int TRIALS_A_REPEAT = 8;

  private final Model model;
  private final CoordinateMap coordinates;
  private final Metric metric;
  private final Sites sites;
  private final double @Nullable [] start;

  /** Of the present sites; null until it is needed. */
  private @Nullable Zoom zoom;

  /** Of the present zoom; null until it is needed. */
  private @Nullable Nomination nomination;

  /** The failures are a live list of points. The start is null unless the user gave one. */
  public Regression(
      Model model, CoordinateMap coordinates, List<double[]> failures, double @Nullable [] start) {
    this.start = start;
    this.model = model;
    this.coordinates = coordinates;
    metric = new Metric(coordinates);
    sites = new Sites(model, coordinates, metric, failures);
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
    return sites.closed() >= coordinates.count();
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
    return point.isPresent() ? point.get() : anywhere(isAllowed, random);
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

  /** Under noise; empty while no trial has values. */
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
        !model.constraints().isEmpty()
            && IntStream.range(0, model.functions().size()).anyMatch(sites.repeats::isOpen);
    return (isOpen ? Optional.of(now.ranked.get(0)) : now.assessor().outlier()).map(Site::point);
  }

  private Zoom zoom() {
    catchUp();
    if (zoom == null || zoom.isNoisy != model.isNoisy()) {
      zoom = new Zoom(model, metric, sites.ranked(), sites.repeats);
      nomination = null;
    }
    return zoom;
  }

  private boolean isSampling(List<Site> ranked) {
    return ranked.size() < Math.min(MOST_RANDOM, metric.dimension() + 3)
        || ranked.get(0).hasFailed();
  }

  private Optional<double[]> promising(
      Zoom now, List<double[]> pending, Predicate<double[]> isAllowed, SplittableRandom random) {
    int[] reals = metric.reals();
    if (metric.isMixed() && !now.isNoisy && random.nextDouble() < SLICE) {
      Optional<double[]> polished =
          now.slice(random)
              .flatMap(
                  slice ->
                      new Acquisition(coordinates, slice, reals, pending, isAllowed, random)
                          .best());
      if (polished.isPresent()) {
        return polished;
      }
    }
    Focus focus = now.any(random);
    int[] all = IntStream.range(0, metric.dimension()).toArray();
    if (now.isNoisy && now.assessor().hasNoisyConstraint() && random.nextDouble() < CONFIRMABLE) {
      int level = now.levels().indexOf(focus);
      ToDoubleFunction<double[]> prospect = point -> now.assessor().prospect(point, level);
      // If no point could be confirmed, the sites may be too crowded to show a slope.
      return new Acquisition(coordinates, focus, all, pending, isAllowed, random)
          .best(prospect)
          .filter(point -> prospect.applyAsDouble(point) >= 0 || random.nextBoolean());
    }
    return bottom(now, focus, isAllowed, random)
        .or(() -> new Acquisition(coordinates, focus, all, pending, isAllowed, random).best());
  }

  /** Now and then, the lowest point of a response surface. Under noise one gained nothing. */
  private Optional<double[]> bottom(
      Zoom now, Focus focus, Predicate<double[]> isAllowed, SplittableRandom random) {
    if (now.isNoisy || !focus.best.isFeasible() || random.nextDouble() >= SURFACE) {
      return Optional.empty();
    }
    Predicate<double[]> isPromising =
        isAllowed.and(point -> focus.view.logChance(point) > LEAST_LOG_CHANCE);
    return ResponseSurface.of(now.ranked, metric, random)
        .flatMap(surface -> new LatticeSearch(coordinates, surface, random).best(isPromising));
  }

  /** A random point. Where few are left, it counts on from one until it meets such a one. */
  private double @Nullable [] anywhere(Predicate<double[]> isAllowed, SplittableRandom random) {
    double[] point = {};
    for (int i = 0; i < RANDOM_TRIES; i++) {
      point = coordinates.snap(coordinates.region().sample(random));
      if (isAllowed.test(point)) {
        return point;
      }
    }
    double count = coordinates.count();
    for (long i = 0; i < count && Double.isFinite(count); i++) {
      countOn(point);
      if (isAllowed.test(point)) {
        return point;
      }
    }
    return null;
  }

  private void countOn(double[] point) {
    for (int i = 0; i < point.length; i++) {
      Axis axis = coordinates.axes().get(i);
      double value = axis.value(point[i]);
      point[i] = axis.coordinate(value < axis.last() ? value + 1 : axis.first());
      if (value < axis.last()) {
        return;
      }
    }
  }
}
