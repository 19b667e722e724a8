package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.covertune.problem.geometry.PointKey;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;

/** Where a run has evaluated, kept in step with its model. */
final class Sites {
  /** As a share of the box. Points that are closer are one site. */
  private static final double SAME = 1e-5;

  /** It keeps no more, which bounds the work of an ask and of a tell. */
  private static final int MOST_SITES = 1_500;

  private final Model model;
  private final Metric metric;
  private final List<double[]> failures;
  private final List<Site> all = new ArrayList<>();

  /** The latest values at each point that has not failed. */
  private final Map<PointKey, double[]> valued = new HashMap<>();

  private final Set<PointKey> failedPoints = new HashSet<>();
  private int measured;
  private int failed;

  /** The failures are a live list of points. */
  Sites(Model model, Metric metric, List<double[]> failures) {
    this.model = model;
    this.metric = metric;
    this.failures = failures;
  }

  /** Takes in what is new, and says if there was any. Two results at one point show noise. */
  boolean catchUp() {
    int before = measured + failed;
    for (; measured < model.measurements().size(); measured++) {
      Measurement measurement = model.measurements().get(measured);
      PointKey key = new PointKey(measurement.x);
      double[] earlier = failedPoints.contains(key) ? null : valued.put(key, measurement.values);
      if (earlier != null && !Arrays.equals(earlier, measurement.values)) {
        model.notice(Texture.NOISY);
      }
      at(measurement.x).add(measurement, model.isFeasible(measurement));
    }
    for (; failed < failures.size(); failed++) {
      PointKey key = new PointKey(failures.get(failed));
      valued.remove(key);
      failedPoints.add(key);
      at(failures.get(failed));
    }
    return measured + failed > before;
  }

  /** How many points are not {@linkplain #isOpen open}. */
  int closed() {
    return failedPoints.size() + (model.texture() == Texture.NOISY ? 0 : valued.size());
  }

  /** A point that has failed is never asked again, and one that has not only under noise. */
  boolean isOpen(double[] point) {
    PointKey key = new PointKey(point);
    return !failedPoints.contains(key)
        && (model.texture() == Texture.NOISY || !valued.containsKey(key));
  }

  /** The feasible by their values, then the others by their constraints, then the failed. */
  List<Site> ranked() {
    boolean isNoisy = model.texture() == Texture.NOISY;
    return all.stream()
        .sorted(
            Comparator.comparing(Site::hasFailed)
                .thenComparing(site -> !site.isFeasible())
                .thenComparingDouble(site -> site.hasFailed() ? 0 : merit(site, isNoisy))
                .thenComparingInt(site -> site.hasFailed() ? 0 : site.best().trial))
        .toList();
  }

  private double merit(Site site, boolean isNoisy) {
    return site.isFeasible() ? site.value(0, isNoisy) : model.shortfall(site.best());
  }

  private Site at(double[] point) {
    for (Site site : all) {
      if (metric.squared(site.point(), point) < SAME * SAME) {
        return site;
      }
    }
    if (all.size() == MOST_SITES) {
      thin();
    }
    all.add(new Site(point, model.functions().size()));
    return all.get(all.size() - 1);
  }

  /** Forgets every other site of the older half, but not the best. To go by value would bias. */
  private void thin() {
    Site best = ranked().get(0);
    for (int i = all.size() / 2; i > 0; i -= 2) {
      if (!all.get(i).equals(best)) {
        all.remove(i);
      }
    }
  }
}
