package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.covertune.coordinates.Axis;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.jspecify.annotations.Nullable;

/**
 * Bayesian optimization that zooms in. One regression of all sites finds the basins, but cannot
 * show what is far smaller than they are. So most points come from a regression of the sites near
 * the best, which is a trust region that shrinks as they crowd, much as in Eriksson et al.,
 * "Scalable Global Optimization via Local Bayesian Optimization", NeurIPS 2019.
 *
 * <p>Its points depend on the evaluations alone, so opening a study repeats none of its fits.
 */
public final class Regression {
  /** Under noise each closer view keeps this share of the sites, so many times at most. */
  private static final double ZOOM = 0.5;

  private static final int MOST_ZOOMS = 3;

  /**
   * The share of the points that come from the wide view, and that once the best has stood long.
   */
  private static final double WIDE = 0.25;

  private static final double WIDE_WHEN_STUCK = 0.6;

  /** The first sites are at random: three more than there are variables, and at most this many. */
  private static final int MOST_RANDOM = 30;

  private static final int RANDOM_TRIES = 20;

  private final Model model;
  private final CoordinateMap coordinates;
  private final Metric metric;
  private final Sites sites;

  /** Under noise, ever closer views of the present sites; empty until they are needed. */
  private final List<Focus> zooms = new ArrayList<>();

  /** The failures are a live list of points. */
  public Regression(Model model, CoordinateMap coordinates, List<double[]> failures) {
    this.model = model;
    this.coordinates = coordinates;
    metric = new Metric(coordinates);
    sites = new Sites(model, metric, failures);
  }

  /** Takes in the latest evaluations. */
  public void catchUp() {
    if (sites.catchUp()) {
      zooms.clear();
    }
  }

  public boolean isExhausted() {
    catchUp();
    return sites.closed() >= coordinates.count();
  }

  /** Null if every point that is left is pending. */
  public double @Nullable [] propose(List<double[]> pending, SplittableRandom random) {
    catchUp();
    Predicate<double[]> isAllowed =
        point -> sites.isOpen(point) && pending.stream().noneMatch(p -> Arrays.equals(p, point));
    List<Site> ranked = sites.ranked();
    double[] point =
        isSampling(ranked)
            ? null
            : new Acquisition(coordinates, focus(ranked, random), pending, isAllowed, random)
                .best();
    return point != null ? point : anywhere(isAllowed, random);
  }

  /** Whether a point may still be asked. */
  public boolean isOpen(double[] point) {
    catchUp();
    return sites.isOpen(point);
  }

  /** The means at the site that has the best; null while the first sites are being sampled. */
  public @Nullable Measurement leader() {
    catchUp();
    List<Site> ranked = sites.ranked();
    return isSampling(ranked) ? null : ranked.get(0).means();
  }

  /** Empty while no trial is feasible. */
  public Optional<Believed> believedBest() {
    catchUp();
    List<Site> ranked = sites.ranked();
    if (ranked.isEmpty() || !ranked.get(0).isFeasible()) {
      return Optional.empty();
    }
    return zooms(ranked).stream()
        .filter(focus -> focus.best.isFeasible())
        .reduce((wider, closer) -> closer)
        .map(Focus::believed);
  }

  private boolean isSampling(List<Site> ranked) {
    return ranked.size() < Math.min(MOST_RANDOM, metric.dimension() + 3)
        || ranked.get(0).hasFailed();
  }

  private Focus focus(List<Site> ranked, SplittableRandom random) {
    if (isNoisy()) {
      List<Focus> all = zooms(ranked);
      return all.get(random.nextDouble() < WIDE ? 0 : all.size() - 1);
    }
    int since = model.measurements().size() - ranked.get(0).best().trial;
    if (random.nextDouble() < (since > 2 * fewest() ? WIDE_WHEN_STUCK : WIDE)) {
      return focusOn(ranked);
    }
    return around(ranked.get(0), ranked, fewest() * (1 + random.nextInt(2)));
  }

  private List<Focus> zooms(List<Site> ranked) {
    if (zooms.isEmpty()) {
      zooms.add(focusOn(ranked));
      while (zooms.size() <= MOST_ZOOMS) {
        Focus last = zooms.get(zooms.size() - 1);
        int count = (int) (ZOOM * last.view.sites.size());
        Focus closer = count < fewest() ? null : around(last.best, ranked, count);
        if (closer == null || !closer.isTelling) {
          break;
        }
        zooms.add(closer);
      }
    }
    return zooms;
  }

  private Focus around(Site center, List<Site> ranked, int count) {
    Set<Site> nearest =
        ranked.stream()
            .sorted(
                Comparator.comparingDouble(site -> metric.squared(site.point(), center.point())))
            .limit(count)
            .collect(Collectors.toSet());
    return focusOn(ranked.stream().filter(nearest::contains).toList());
  }

  private Focus focusOn(List<Site> ranked) {
    return new Focus(new View(ranked, metric, model.functions().size(), isNoisy()), isNoisy());
  }

  /** The sites of the closest view. */
  private int fewest() {
    return 4 * metric.dimension() + 6;
  }

  private boolean isNoisy() {
    return model.texture() == Texture.NOISY;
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
