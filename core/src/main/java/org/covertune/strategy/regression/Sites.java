package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;

/** Where a run has evaluated, kept in step with its model. */
final class Sites {
  /** As a share of the box. Points that are closer are one site. */
  private static final double SAME = 1e-5;

  private final Model model;
  private final Metric metric;
  private final List<double[]> failures;
  private final List<Site> all = new ArrayList<>();

  /** The latest values at each point; none where it only failed. */
  private final Map<List<Double>, double[]> visited = new HashMap<>();

  private final Set<List<Double>> failedPoints = new HashSet<>();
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
      double[] earlier = visited.put(key(measurement.x), measurement.values);
      if (earlier != null && earlier.length > 0 && !Arrays.equals(earlier, measurement.values)) {
        model.notice(Texture.NOISY);
      }
      at(measurement.x).add(measurement, model.isFeasible(measurement));
    }
    for (; failed < failures.size(); failed++) {
      visited.putIfAbsent(key(failures.get(failed)), new double[0]);
      failedPoints.add(key(failures.get(failed)));
      at(failures.get(failed));
    }
    return measured + failed > before;
  }

  /** How many points are not {@linkplain #isOpen open}. */
  int closed() {
    return model.texture() == Texture.NOISY ? failedPoints.size() : visited.size();
  }

  /** A point that has failed is never asked again, and one that has not only under noise. */
  boolean isOpen(double[] point) {
    return !(model.texture() == Texture.NOISY ? failedPoints : visited.keySet())
        .contains(key(point));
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
    all.add(new Site(point, model.functions().size()));
    return all.get(all.size() - 1);
  }

  private static List<Double> key(double[] point) {
    return Arrays.stream(point).map(coordinate -> coordinate + 0.0).boxed().toList();
  }
}
