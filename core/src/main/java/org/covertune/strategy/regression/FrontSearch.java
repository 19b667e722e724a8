package org.covertune.strategy.regression;

import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.covertune.numerics.ParetoSet;
import org.covertune.numerics.ParetoSet.Member;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Vectors;
import org.covertune.strategy.regression.Acquisition.Goal;
import org.covertune.strategy.regression.Gaps.Box;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;

/**
 * Widens and fills the front of several objectives. Each ask picks a place on the front by a random
 * ray from the reference point, which favors wide gaps, as in Golovin and Zhang, "Random
 * Hypervolume Scalarizations for Provable Multi-Objective Black Box Optimization", ICML 2020. It
 * fits all sites or those near that place, and seeks the most {@link HypervolumeGain}.
 */
final class FrontSearch {
  /** So many members near the place shape the gaps, so many gaps count, and so many are seeds. */
  private static final int MEMBERS = 150;

  private static final int GAPS = 40;
  private static final int SEEDS = 8;

  /** As shares of the front's ranges, how far the reference point lies beyond its worst values. */
  private static final double LEAST_MARGIN = 0.05;

  private static final double MOST_MARGIN = 1;

  /** Without noise, this share of the views has all sites, and so can find another basin. */
  private static final double WIDE = 0.5;

  /** The most sites of the other views, as a multiple of the fewest. */
  private static final double NEAR = 4;

  private final Model model;
  private final Metric metric;

  /** By the values as told. It outlasts the sites that a long run forgets. */
  private final ParetoSet<double[]> told = new ParetoSet<>();

  private int measured;

  FrontSearch(Model model, Metric metric) {
    this.model = model;
    this.metric = metric;
  }

  /** Of the whole front. The sites are ranked, and the first is feasible. */
  Goal goal(List<Site> sites, List<double[]> pending, SplittableRandom random) {
    return goal(told(), sites, pending, random);
  }

  /** Of the front that these sites alone have. */
  Goal goalAmong(List<Site> sites, List<double[]> pending, SplittableRandom random) {
    ParetoSet<double[]> own = new ParetoSet<>();
    sites.stream()
        .filter(Site::isFeasible)
        .forEach(site -> own.add(site.point(), model.objectivesOf(site.means().values)));
    return goal(own.members(), sites, pending, random);
  }

  /** Under noise: the front by the estimates, among the sites that are confirmed feasible. */
  List<Believed> nominate(Zoom zoom) {
    Assessor assessor = zoom.assessor();
    Set<PointKey> lucky =
        told().stream().map(each -> new PointKey(each.item())).collect(Collectors.toSet());
    ParetoSet<Believed> front = new ParetoSet<>();
    Stream.concat(
            zoom.levels().get(0).shortlist.stream(),
            zoom.ranked.stream().filter(site -> lucky.contains(new PointKey(site.point()))))
        .distinct()
        .filter(site -> site.isFeasible() && assessor.confirms(assessor.constraints(site, 0)))
        .forEach(
            site -> {
              List<Forecast> all =
                  IntStream.range(0, model.valueCount())
                      .mapToObj(
                          k ->
                              model.isConstraint(k)
                                  ? assessor.at(site, k, 0)
                                  : assessor.onFront(site, k))
                      .toList();
              front.add(
                  Believed.of(site.best().trial, all, true),
                  model.objectivesOf(all.stream().mapToDouble(Forecast::mean).toArray()));
            });
    return front.sorted();
  }

  private List<Member<double[]>> told() {
    for (; measured < model.measurements().size(); measured++) {
      Measurement measurement = model.measurements().get(measured);
      if (model.isFeasible(measurement)) {
        told.add(measurement.x, model.objectivesOf(measurement.values));
      }
    }
    return told.members();
  }

  private Goal goal(
      List<Member<double[]>> front,
      List<Site> sites,
      List<double[]> pending,
      SplittableRandom random) {
    int[] objectives = model.objectives();
    double margin = between(LEAST_MARGIN, MOST_MARGIN, random);
    double[] ranges = new double[objectives.length];
    double[] reference = new double[objectives.length];
    for (int k = 0; k < objectives.length; k++) {
      int objective = k;
      DoubleSummaryStatistics values =
          front.stream().mapToDouble(each -> each.values()[objective]).summaryStatistics();
      double range = values.getMax() - values.getMin();
      ranges[k] = range > 0 ? range : usualRange(sites, objectives[k]);
      reference[k] = values.getMax() + margin * ranges[k];
    }
    Member<double[]> place = hit(front, reference, ranges, random);
    View view = around(place.item(), sites, random);
    List<Member<double[]>> near =
        nearest(
            model.isNoisy() ? smoothed(front, view) : front,
            Member::values,
            place.values(),
            ranges,
            MEMBERS);
    List<Box> gaps = Gaps.of(near.stream().map(Member::values).toList(), reference);
    HypervolumeGain gain =
        new HypervolumeGain(
            view,
            objectives,
            nearest(gaps, box -> closest(box, place.values()), place.values(), ranges, GAPS),
            ranges);
    return new Goal(
        view,
        Stream.concat(Stream.of(place), near.stream().limit(SEEDS)).map(Member::item).toList(),
        point -> gain.at(point) + view.logChance(point) + view.logNovelty(point, pending));
  }

  private static double usualRange(List<Site> sites, int function) {
    return Warp.ofObjective(
            sites.stream().mapToDouble(site -> site.value(function, true)).sorted().toArray())
        .unit();
  }

  /** The member that a random ray from the reference point leaves the dominated region by. */
  private static Member<double[]> hit(
      List<Member<double[]>> front, double[] reference, double[] ranges, SplittableRandom random) {
    double[] ray =
        Arrays.stream(ranges).map(range -> range * Math.abs(random.nextGaussian())).toArray();
    return Collections.max(
        front,
        Comparator.comparingDouble(
            member ->
                IntStream.range(0, ray.length)
                    .mapToDouble(k -> (reference[k] - member.values()[k]) / ray[k])
                    .min()
                    .orElseThrow()));
  }

  /** Noise needs wider views. */
  private View around(double[] place, List<Site> sites, SplittableRandom random) {
    int fewest = Zoom.fewest(metric.applying(place));
    double count =
        model.isNoisy()
            ? between(2 * fewest, Math.max(2 * sites.size(), fewest), random)
            : random.nextDouble() < WIDE ? sites.size() : between(fewest, NEAR * fewest, random);
    return new View(
        metric.byDistance(sites, place).stream().limit((long) count).toList(), metric, model);
  }

  /** The front with the view's forecasts in place of the draws that the view has. */
  private List<Member<double[]>> smoothed(List<Member<double[]>> front, View view) {
    Set<PointKey> seen =
        view.sites.stream().map(site -> new PointKey(site.point())).collect(Collectors.toSet());
    ParetoSet<double[]> smoothed = new ParetoSet<>();
    for (Site site : view.sites.subList(0, Math.min(MEMBERS, view.sites.size()))) {
      if (site.isFeasible() && view.keepsConstraints(site.point())) {
        smoothed.add(
            site.point(),
            Arrays.stream(model.objectives())
                .mapToDouble(k -> view.forecast(site.point(), k))
                .toArray());
      }
    }
    return Stream.concat(
            smoothed.members().stream(),
            front.stream().filter(member -> !seen.contains(new PointKey(member.item()))))
        .toList();
  }

  private static double[] closest(Box box, double[] values) {
    return new Bounds(box.lower(), box.upper()).clip(values);
  }

  /** So many items, by the distance of their values from a place's, in units of the ranges. */
  private static <T> List<T> nearest(
      List<T> items, Function<T, double[]> valuesOf, double[] place, double[] ranges, int count) {
    return items.stream()
        .map(
            item -> {
              double[] offset = Vectors.plus(valuesOf.apply(item), -1, place);
              Arrays.setAll(offset, k -> offset[k] / ranges[k]);
              return Map.entry(item, Vectors.dot(offset, offset));
            })
        .sorted(Map.Entry.comparingByValue())
        .limit(count)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Uniform on a log scale. */
  private static double between(double least, double most, SplittableRandom random) {
    return least * StrictMath.pow(most / least, random.nextDouble());
  }
}
