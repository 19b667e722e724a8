package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.coordinates.Axis;
import org.covertune.coordinates.CoordinateMap;

/**
 * Gives each choice on which variables depend a search of its own. A branch is as good as its best
 * settings, and a few random ones say little about those, so a search over all branches would
 * settle on the one that forgives the most.
 */
final class Branches {
  /** The chance that an ask goes to a branch that is due one. */
  private static final double LOOK = 0.6;

  /** A branch is always due this part of an even share of the trials. */
  private static final double FAIR = 1.0 / 3;

  /** The most branches that one ask tries, as some may have no point left. */
  private static final int MOST_TRIES = 4;

  /**
   * The points at which a variable has one choice.
   *
   * @param ranked its sites that have not failed, the better ones first
   * @param axes those along which a point stays in it
   * @param isNew whether it has too few sites for a regression
   */
  @SuppressWarnings("ArrayRecordComponent") // Nobody changes the array.
  record Branch(int axis, double choice, List<Site> ranked, int[] axes, boolean isNew) {
    boolean has(double[] point) {
      return point[axis] == choice;
    }
  }

  private final CoordinateMap coordinates;
  private final Metric metric;

  /** For each axis that decides others, those others. */
  private final Map<Integer, List<Integer>> dependents = new TreeMap<>();

  Branches(CoordinateMap coordinates, Metric metric) {
    this.coordinates = coordinates;
    this.metric = metric;
    for (int i = 0; i < metric.dimension(); i++) {
      for (int axis : coordinates.deciding(i)) {
        dependents.computeIfAbsent(axis, key -> new ArrayList<>()).add(i);
      }
    }
  }

  /** Now and then, some of those that have had too few trials, at random. */
  List<Branch> due(List<Site> ranked, List<Site> failed, SplittableRandom random) {
    if (dependents.isEmpty() || random.nextDouble() >= LOOK) {
      return List.of();
    }
    List<Branch> due = new ArrayList<>();
    for (Map.Entry<Integer, List<Integer>> entry : dependents.entrySet()) {
      int axis = entry.getKey();
      Map<Double, List<Site>> worked = byChoice(ranked, axis);
      Map<Double, List<Site>> lost = byChoice(failed, axis);
      Axis choices = coordinates.axes().get(axis);
      double share =
          FAIR * worked.values().stream().mapToInt(Branches::trials).sum() / choices.count();
      for (int index = 0; index < choices.count(); index++) {
        double choice = choices.coordinate(index);
        List<Site> own = worked.getOrDefault(choice, List.of());
        int trials = trials(own) + trials(lost.getOrDefault(choice, List.of()));
        int size =
            (int)
                entry.getValue().stream()
                    .filter(i -> own.isEmpty() || metric.applies(i, own.get(0).point()))
                    .count();
        boolean isNew = trials < size + 2;
        if (isNew || (!own.isEmpty() && trials < Math.max(share, Zoom.fewest(size)))) {
          due.add(new Branch(axis, choice, own, within(axis), isNew));
        }
      }
    }
    Collections.shuffle(due, new Random(random.nextLong()));
    return due.subList(0, Math.min(MOST_TRIES, due.size()));
  }

  /**
   * A random point, which has the variables that always apply from a given one half of the time.
   */
  double[] draw(double[] best, SplittableRandom random) {
    double[] point = coordinates.sample(random);
    if (random.nextBoolean()) {
      Arrays.setAll(
          point,
          i ->
              dependents.containsKey(i) || !coordinates.axes().get(i).variable().when().isEmpty()
                  ? point[i]
                  : best[i]);
    }
    return point;
  }

  private int[] within(int axis) {
    int[] held = coordinates.deciding(axis);
    return IntStream.range(0, metric.dimension())
        .filter(i -> i != axis && Arrays.stream(held).noneMatch(each -> each == i))
        .toArray();
  }

  private Map<Double, List<Site>> byChoice(List<Site> sites, int axis) {
    return sites.stream()
        .filter(site -> metric.applies(axis, site.point()))
        .collect(Collectors.groupingBy(site -> site.point()[axis] + 0.0));
  }

  private static int trials(List<Site> sites) {
    return sites.stream().mapToInt(Site::count).sum();
  }
}
