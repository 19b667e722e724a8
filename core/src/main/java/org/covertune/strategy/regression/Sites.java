package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.PointKey;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;

/** Where a run has evaluated, kept in step with its model. */
final class Sites {
  /** As a share of the box. Points that are closer, as probes are, make one site. */
  private static final double SAME = 1e-5;

  /** The same where only the first few trials are probes, and no noise hides smaller steps. */
  private static final double SAME_WITHOUT_PROBES = 1e-8;

  /** It keeps no more, which bounds the work of an ask and of a tell. */
  private static final int MOST_SITES = 1_500;

  /** The rounds that an attempt's best may stand, for each site of the closest view. */
  private static final int PATIENCE = 2;

  private final Model model;
  private final CoordinateMap coordinates;
  private final Metric metric;
  private final List<double[]> failures;
  private final Restarts restarts;
  private final List<Site> all = new ArrayList<>();

  final Repeats repeats = new Repeats();

  /** The points that have values, and have not failed. */
  private final Set<PointKey> valued = new HashSet<>();

  private final Set<PointKey> failedPoints = new HashSet<>();
  private int measured;
  private int failed;

  /** The failures are a live list of points. */
  Sites(Model model, CoordinateMap coordinates, Metric metric, List<double[]> failures) {
    this.model = model;
    this.coordinates = coordinates;
    this.metric = metric;
    this.failures = failures;
    restarts = new Restarts(model, PATIENCE * Zoom.fewest(metric.dimension()));
  }

  /** Takes in what is new, and says if there was any. Two results at one point show noise. */
  boolean catchUp() {
    int before = measured + failed;
    for (; measured < model.measurements().size(); measured++) {
      Measurement measurement = model.measurements().get(measured);
      PointKey key = new PointKey(measurement.x);
      boolean isRepeat = !failedPoints.contains(key) && !valued.add(key);
      repeats.add(measurement);
      if (repeats.showNoise() && !model.isSmooth()) {
        model.notice(Texture.NOISY);
      }
      // A check for noise must not bring an earlier attempt's best back.
      if (!isRepeat || model.isNoisy()) {
        at(measurement.x).add(measurement, model.isFeasible(measurement), restarts.count());
        restarts.add(measurement);
      }
    }
    for (; failed < failures.size(); failed++) {
      PointKey key = key(failures.get(failed));
      valued.remove(key);
      failedPoints.add(key);
      at(failures.get(failed));
    }
    return measured + failed > before;
  }

  /**
   * Comes before each ask, and says if the sites of an attempt are left behind. A front needs them
   * all.
   */
  boolean noteAsk() {
    return !model.hasFront() && restarts.noteAsk();
  }

  /** Of a point as it comes back with its evaluation. A logarithm's rounding can make two one. */
  PointKey key(double[] point) {
    return new PointKey(coordinates.point(coordinates.x(point)));
  }

  /** Those of every attempt, the oldest first: a live, read-only view. */
  List<Site> all() {
    return Collections.unmodifiableList(all);
  }

  /** How many points are not {@linkplain #isOpen open}. */
  int closed() {
    return failedPoints.size() + (model.isNoisy() ? 0 : valued.size());
  }

  /** A point that has failed is never asked again, and one that has not only under noise. */
  boolean isOpen(PointKey key) {
    return !failedPoints.contains(key) && (model.isNoisy() || !valued.contains(key));
  }

  /**
   * The feasible by their values, then the others by their constraints. The failed and those of
   * earlier attempts are left out, except under noise, where a best that stands long is only lucky.
   */
  List<Site> ranked() {
    boolean isNoisy = model.isNoisy();
    return all.stream()
        .filter(site -> !site.hasFailed() && (isNoisy || site.attempt() == restarts.count()))
        .sorted(
            Comparator.<Site, Boolean>comparing(site -> !site.isFeasible())
                .thenComparingDouble(site -> merit(site, isNoisy))
                .thenComparingInt(site -> site.best().trial))
        .toList();
  }

  /** The trials at a point, or as near to it as probes are, the nearest first. */
  List<Measurement> trialsAt(double[] point) {
    return model.measurements().stream()
        .filter(each -> metric.squared(each.x, point) < SAME * SAME)
        .sorted(Comparator.comparingDouble(each -> metric.squared(each.x, point)))
        .toList();
  }

  private double merit(Site site, boolean isNoisy) {
    return site.isFeasible() ? site.value(0, isNoisy) : model.shortfall(site.best());
  }

  private Site at(double[] point) {
    boolean isPastProbes = metric.isMixed() && all.size() > Zoom.fewest(metric.dimension());
    double same = isPastProbes && !model.isNoisy() ? SAME_WITHOUT_PROBES : SAME;
    for (Site site : all) {
      if (metric.squared(site.point(), point) < same * same) {
        return site;
      }
    }
    if (all.size() == MOST_SITES) {
      thin();
    }
    all.add(new Site(point, model.valueCount()));
    return all.get(all.size() - 1);
  }

  /** Forgets every other site of the older half, but not the best. To go by value would bias. */
  private void thin() {
    List<Site> best = ranked().stream().limit(1).toList();
    for (int i = all.size() / 2; i > 0; i -= 2) {
      if (!best.contains(all.get(i))) {
        all.remove(i);
      }
    }
  }
}
