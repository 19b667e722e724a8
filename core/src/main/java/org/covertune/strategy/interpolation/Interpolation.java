package org.covertune.strategy.interpolation;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.covertune.numerics.Bounds;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.jspecify.annotations.Nullable;

/**
 * A quadratic model of each function around a center, in coordinates where the box is the unit
 * cube. Each function is fitted in every {@link Fit.Kind}, and its model is the one that has lately
 * predicted best. It keeps a bounded number of points.
 */
public final class Interpolation {
  /** A fit takes as many slopes as fix a quadratic and one gradient more, and at most these. */
  private static final int MOST_SLOPES = 120;

  /** In radii. A chord between these lengths tells of the slopes at the scale of a step. */
  private static final double SHORTEST = 0.05;

  private static final double LONGEST = 2.5;

  /** A chord shows a new direction if this share of it is outside the span of the nearer ones. */
  private static final double NEW = 0.3;

  /** A miss counts this much less with each later point. */
  private static final double MEMORY = 0.7;

  private final Region region;
  private final Bounds box;
  private final List<Measurement> points = new ArrayList<>();

  /** By function and kind: a model, and the fading sum of the logarithms of its misses. */
  private final Quadric[][] rivals;

  private final double[][] misses;
  private final List<Quadric> models = new ArrayList<>();
  private Measurement center;

  /** The first models are planes, which are level if the start has no gradients. */
  public Interpolation(Region region, Measurement start) {
    this.region = region;
    box = region.box();
    center = start;
    points.add(start);
    rivals = new Quadric[start.values.length][Fit.Kind.values().length];
    misses = new double[start.values.length][Fit.Kind.values().length];
    for (int k = 0; k < rivals.length; k++) {
      double[] gradient = start.hasGradients() ? start.gradient(k) : new double[box.dimension()];
      models.add(Quadric.plane(start.values[k], box.timesWidths(gradient)));
      Arrays.fill(rivals[k], models.get(k));
    }
  }

  /** The objective's, and then each constraint's, as of the last fit. */
  public List<Quadric> models() {
    return models;
  }

  /** Takes a point into the next fit. */
  public void add(Measurement point) {
    if (points.contains(point)) {
      return;
    }
    points.add(point);
    double[] step = box.unitStep(center.x, point.x);
    for (int k = 0; k < rivals.length; k++) {
      for (int kind = 0; kind < rivals[k].length; kind++) {
        double miss = Math.abs(rivals[k][kind].at(step) - point.values[k]);
        misses[k][kind] =
            MEMORY * misses[k][kind] + StrictMath.log(miss + Math.ulp(point.values[k]));
      }
    }
  }

  /** Fits the models around one of the points, for steps of about this length. */
  public void fit(Measurement around, double radius) {
    double[] shift = box.unitStep(center.x, around.x);
    center = around;
    List<Slopes> known = nearestSlopes(radius);
    double[][] kernel = Fit.kernel(known);
    List<Fit> fits =
        Arrays.stream(Fit.Kind.values()).map(kind -> new Fit(kind, known, kernel, radius)).toList();
    for (int k = 0; k < rivals.length; k++) {
      int best = 0;
      for (int kind = 0; kind < fits.size(); kind++) {
        Quadric old = rivals[k][kind];
        Quadric moved = new Quadric(center.values[k], old.gradientAt(shift), old.hessian);
        rivals[k][kind] = fits.get(kind).corrected(moved, k);
        best = misses[k][kind] < misses[k][best] ? kind : best;
      }
      models.set(k, rivals[k][best]);
    }
  }

  /** The region's walls and the box's faces, around the center. */
  public List<Quadric> walls() {
    List<Quadric> walls = new ArrayList<>();
    for (Quadratic wall : region.walls()) {
      double[] curvatures = new double[box.dimension()];
      Arrays.setAll(curvatures, i -> wall.curvature * box.width(i) * box.width(i));
      walls.add(
          Quadric.plane(wall.at(center.x), box.timesWidths(wall.gradientAt(center.x)))
              .curvedBy(curvatures));
    }
    for (int i = 0; i < box.dimension(); i++) {
      walls.add(Quadric.plane((center.x[i] - box.upper(i)) / box.width(i), axis(i, 1)));
      walls.add(Quadric.plane((box.lower(i) - center.x[i]) / box.width(i), axis(i, -1)));
    }
    return walls;
  }

  /** A unit direction in which no point near the center tells of the slopes; null if none is. */
  public double @Nullable [] blindDirection(double radius) {
    Basis seen = new Basis();
    for (Slopes slopes : nearestSlopes(radius)) {
      boolean tells = slopes.length() > SHORTEST && slopes.length() <= LONGEST;
      if (tells && Vectors.norm(seen.remainder(slopes.direction())) > NEW) {
        seen.add(slopes.direction());
      }
    }
    if (seen.size() == box.dimension()) {
      return null;
    }
    double[] blindest = new double[box.dimension()];
    for (int i = 0; i < blindest.length; i++) {
      double[] remainder = seen.remainder(axis(i, 1));
      blindest = Vectors.norm(remainder) > Vectors.norm(blindest) ? remainder : blindest;
    }
    return Vectors.scaled(1 / Vectors.norm(blindest), blindest);
  }

  /** What the nearest points say. The other points are forgotten. */
  private List<Slopes> nearestSlopes(double radius) {
    points.sort(Comparator.comparingDouble(point -> Vectors.norm(box.unitStep(center.x, point.x))));
    int most = Math.min(MOST_SLOPES, box.dimension() * (box.dimension() + 5) / 2);
    List<Slopes> known = new ArrayList<>();
    int kept = 0;
    while (kept < points.size() && known.size() < most) {
      addSlopes(points.get(kept++), radius, known);
    }
    points.subList(kept, points.size()).clear();
    return known;
  }

  /** The chord from the center to a point, and the point's gradients if it has them. */
  private void addSlopes(Measurement point, double radius, List<Slopes> known) {
    double[] place = Vectors.scaled(1 / radius, box.unitStep(center.x, point.x));
    double distance = Vectors.norm(place);
    if (distance > 0) {
      double[] rises = Vectors.plus(point.values, -1, center.values);
      known.add(
          new Slopes(
              Vectors.scaled(1 / distance, place),
              Vectors.scaled(0.5, place),
              distance,
              distance,
              Vectors.scaled(1 / (distance * radius), rises)));
    }
    for (int i = 0; i < place.length && point.hasGradients(); i++) {
      double[] values = new double[rivals.length];
      for (int k = 0; k < values.length; k++) {
        values[k] = point.gradient(k)[i] * box.width(i);
      }
      known.add(new Slopes(axis(i, 1), place, distance, 0, values));
    }
  }

  private double[] axis(int index, double sign) {
    double[] axis = new double[box.dimension()];
    axis[index] = sign;
    return axis;
  }
}
