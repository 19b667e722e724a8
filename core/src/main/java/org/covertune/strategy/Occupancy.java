package org.covertune.strategy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import org.covertune.numerics.PointKey;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/** Where evaluations are done, pending or failed, and the run's source of random points. */
public final class Occupancy {
  /** Shares of the diameter within which a point repeats an evaluated or a failed one. */
  private static final double SAME = 1e-11;

  private static final double SAME_AS_FAILED = 1e-6;
  private static final int SPREAD_CANDIDATES = 8;

  private final Model model;
  private final Region region;
  private final SplittableRandom seeds;
  private long querySeed;
  private SplittableRandom random;
  private final List<Query> pending = new ArrayList<>();
  private final List<double[]> failed = new ArrayList<>();

  /** Evaluated points whose cut stands a little to one side. */
  private final List<double[]> displaced = new ArrayList<>();

  /** The model forgets these where its cuts retire. */
  private final Set<PointKey> withGradients = new HashSet<>();

  public Occupancy(Model model, long seed) {
    this.model = model;
    region = model.region();
    seeds = new SplittableRandom(seed);
    querySeed = seeds.nextLong();
    random = seeds.split();
  }

  /**
   * Starts a query's own random numbers. An ask that gave no trial is not replayed, so it must use
   * none up.
   */
  void beginQuery() {
    random = new SplittableRandom(querySeed);
  }

  SplittableRandom random() {
    return random;
  }

  boolean isSmooth() {
    return model.isSmooth();
  }

  List<double[]> pending() {
    return pending.stream().map(query -> query.x).toList();
  }

  boolean hasPending() {
    return !pending.isEmpty();
  }

  List<double[]> failed() {
    return failed;
  }

  /** The pending and the failed points: no cut keeps queries away from these. */
  List<double[]> blind() {
    List<double[]> points = new ArrayList<>(failed);
    points.addAll(pending());
    return points;
  }

  void hold(Query query) {
    pending.add(query);
    querySeed = seeds.nextLong();
  }

  void release(Query query) {
    pending.remove(query);
  }

  void markDone(Query query, Measurement result) {
    if (!Arrays.equals(query.x, result.x)) {
      displaced.add(query.x);
    }
    if (result.hasGradients()) {
      withGradients.add(new PointKey(result.x));
    }
  }

  void avoid(double[] x) {
    failed.add(x);
  }

  @Nullable Measurement nearest(double[] x) {
    return model.functions().get(0).nearest(x);
  }

  /** Whether {@code x} is neither evaluated, pending nor failed. */
  boolean isFresh(double[] x) {
    double diameter = region.box().diameter();
    if (!isSmooth()) {
      return isClear(x)
          && model.measurements().stream().noneMatch(told -> Arrays.equals(told.x, x));
    }
    Measurement nearest = nearest(x);
    return (nearest == null || Vectors.distance(x, nearest.x) > SAME * diameter)
        && distanceTo(displaced, x) > SAME * diameter
        && isClear(x)
        && !withGradients.contains(new PointKey(x));
  }

  /** Whether {@code x} is neither pending nor failed. */
  boolean isClear(double[] x) {
    double diameter = region.box().diameter();
    for (Query query : pending) {
      if (Vectors.distance(x, query.x) <= SAME * diameter) {
        return false;
      }
    }
    return !hasFailed(x);
  }

  boolean hasFailed(double[] x) {
    return distanceTo(failed, x) <= SAME_AS_FAILED * region.box().diameter();
  }

  double[] sample() {
    return region.sample(random);
  }

  /** A random point near {@code center}, at a random scale from a third of the box to 1/200. */
  double[] sampleNear(double[] center) {
    double scale = Math.scalb(1.0 / 3, -random.nextInt(7));
    double[] step = new double[center.length];
    Arrays.setAll(step, i -> scale * (random.nextDouble(-1, 1) + random.nextDouble(-1, 1)));
    return region.admit(Vectors.plus(center, 1, region.box().timesWidths(step)));
  }

  /** A random point far from the others; null if the region has no room but a pending point. */
  double @Nullable [] spread() {
    List<double[]> blind = blind();
    double[] farthest = sample();
    double most = room(farthest, blind);
    for (int i = 1; i < SPREAD_CANDIDATES; i++) {
      double[] x = sample();
      double room = room(x, blind);
      if (room > most) {
        most = room;
        farthest = x;
      }
    }
    return hasPending() && !isClear(farthest) ? null : farthest;
  }

  static double distanceTo(List<double[]> points, double[] x) {
    double least = Double.POSITIVE_INFINITY;
    for (double[] point : points) {
      least = Math.min(least, Vectors.squaredDistance(x, point));
    }
    return Math.sqrt(least);
  }

  private double room(double[] x, List<double[]> blind) {
    Measurement nearest = nearest(x);
    double room = distanceTo(blind, x);
    return nearest == null ? room : Math.min(room, Vectors.distance(x, nearest.x));
  }
}
