package org.covertune.numerics;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A domain over its free variables: a box and walls. A wall is a linear row or a ball, written as a
 * convex function that is at most 0 inside and changes by about 1 across the region. Immutable.
 */
public final class Region {
  /** How far outside a wall a user's point may be, and a query if the region is flat. */
  static final double TOLERANCE = 1e-9;

  private static final int REJECTION_TRIES = 20;

  private final double[] template;
  private final int[] free;
  private final Bounds box;
  private final List<Quadratic> walls;

  /** The rounding error of each wall: a point this deep is inside however the wall is computed. */
  private final double[] margins;

  /** The walls as the bounds that the user gave would scale them. */
  private final List<Quadratic> statedWalls;

  private final double[] inner;
  private final boolean hasInterior;

  private Region(Builder builder) {
    template = builder.template;
    free = builder.free;
    Bounds stated = builder.box();
    statedWalls = builder.walls(stated);
    box =
        Tightening.of(stated, builder.shapes.stream().filter(each -> each.curvature == 0).toList());
    walls = builder.walls(box);
    margins = walls.stream().mapToDouble(this::roundingError).toArray();
    inner = InnerPoint.of(box, walls);
    if (!nearlyContains(inner)) {
      throw empty();
    }
    hasInterior = isInside(inner, -TOLERANCE, -2);
  }

  public Bounds box() {
    return box;
  }

  public int dimension() {
    return free.length;
  }

  /** The index among all variables of each that is not fixed. */
  public int[] freeVariables() {
    return free.clone();
  }

  public List<Quadratic> walls() {
    return walls;
  }

  /** The walls moved outward by their rounding, or by the tolerance if the region is flat. */
  public List<Quadratic> outerWalls() {
    return IntStream.range(0, margins.length)
        .mapToObj(i -> walls.get(i).raisedBy(-margins[i] - (hasInterior ? 0 : TOLERANCE)))
        .toList();
  }

  /** False if rows or balls leave no volume, as an equality does. */
  public boolean hasInterior() {
    return hasInterior;
  }

  /** A point well inside, if the region has an interior. */
  public double[] innerPoint() {
    return inner.clone();
  }

  /** Drops the fixed variables from a point or a gradient. */
  public double[] reduce(double[] full) {
    return select(full, free);
  }

  /** Puts the fixed variables back. */
  public double[] embed(double[] x) {
    double[] full = template.clone();
    for (int i = 0; i < free.length; i++) {
      full[free[i]] = x[i];
    }
    return full;
  }

  /** Whether {@code x} is inside beyond doubt. */
  public boolean contains(double[] x) {
    for (int i = 0; i < x.length; i++) {
      if (!(x[i] >= box.lower(i) && x[i] <= box.upper(i))) {
        return false;
      }
    }
    return isInside(x, 0, -1);
  }

  /** Whether {@code x} is within the walls up to rounding. */
  public boolean nearlyContains(double[] x) {
    return isInside(x, TOLERANCE, 1);
  }

  /** The same for a user's or a stored point, whose rounding goes with the bounds as given. */
  public boolean accepts(double[] x) {
    return nearlyContains(x) || statedWalls.stream().allMatch(wall -> wall.at(x) <= TOLERANCE);
  }

  /** A point of the region: {@code x} if it is one, and close to it if it is nearly one. */
  public double[] admit(double[] x) {
    double[] clipped = box.clip(x);
    if (!hasInterior) {
      if (isInside(clipped, 0, 1)) {
        return clipped;
      }
      double[] projected = Projection.nearest(box, walls, clipped, Double.POSITIVE_INFINITY);
      return projected != null && nearlyContains(projected) ? projected : inner.clone();
    }
    // A wall is convex, so along the segment to the inner point it lies below its chord.
    double fraction = 0;
    for (int i = 0; i < margins.length; i++) {
      double value = walls.get(i).at(clipped);
      if (value > -margins[i]) {
        fraction = Math.max(fraction, (value + 2 * margins[i]) / (value - walls.get(i).at(inner)));
      }
    }
    return fraction == 0 ? clipped : box.clip(Vectors.toward(clipped, inner, fraction));
  }

  /** A random point: uniform, unless the region fills little of its box. */
  public double[] sample(SplittableRandom random) {
    double[] x = box.sample(random);
    for (int tries = 0; hasInterior && tries < REJECTION_TRIES && !contains(x); tries++) {
      x = box.sample(random);
    }
    return contains(x) ? x : admit(Vectors.toward(admit(x), inner, random.nextDouble() / x.length));
  }

  private boolean isInside(double[] x, double tolerance, double marginFactor) {
    for (int i = 0; i < margins.length; i++) {
      if (!(walls.get(i).at(x) <= tolerance + marginFactor * margins[i])) {
        return false;
      }
    }
    return true;
  }

  private double roundingError(Quadratic wall) {
    double size = Math.abs(wall.value);
    for (int i = 0; i < free.length; i++) {
      double reach = Math.abs(wall.point[i]) + box.width(i);
      double slope =
          Math.abs(wall.gradient[i]) + Math.sqrt(2 * wall.curvature * Math.abs(wall.value));
      size += slope * reach;
    }
    return 4 * Math.ulp(1.0) * size;
  }

  private static double[] select(double[] full, int[] indices) {
    double[] selected = new double[indices.length];
    for (int i = 0; i < indices.length; i++) {
      selected[i] = full[indices[i]];
    }
    return selected;
  }

  private static IllegalArgumentException empty() {
    return new IllegalArgumentException(
        "the domain is empty: no point meets the bounds, linear rows and balls together; loosen one");
  }

  /** Takes bounds, rows and balls over all variables, and substitutes the fixed ones. */
  public static final class Builder {
    private final double[] template;
    private final int[] free;
    private final double[] lower;
    private final double[] upper;
    private final List<Quadratic> shapes = new ArrayList<>();

    public Builder(double[] lower, double[] upper) {
      free = IntStream.range(0, lower.length).filter(i -> lower[i] < upper[i]).toArray();
      this.lower = select(lower, free);
      this.upper = select(upper, free);
      template = lower.clone();
      Arrays.stream(free).forEach(i -> template[i] = 0);
    }

    public void row(double[] coefficients, double limit) {
      double fixedPart = Vectors.dot(coefficients, template);
      double[] normal = select(coefficients, free);
      if (Vectors.norm(normal) > 0) {
        shapes.add(new Quadratic(new double[free.length], fixedPart - limit, normal, 0));
      } else if (fixedPart - limit > TOLERANCE * Math.abs(limit)) {
        throw empty();
      }
    }

    public void ball(double[] center, double radius) {
      double[] onSlice = template.clone();
      Arrays.stream(free).forEach(i -> onSlice[i] = center[i]);
      double squared = radius * radius - Vectors.squaredDistance(onSlice, center);
      if (squared < -TOLERANCE * radius * radius) {
        throw empty();
      }
      if (free.length == 0) {
        return;
      }
      double[] middle = select(center, free);
      double sliceRadius = Math.max(Math.sqrt(Math.max(0, squared)), TOLERANCE * radius);
      // A box far larger than the ball would cost precision and waste samples.
      for (int i = 0; i < free.length; i++) {
        lower[i] = Math.max(lower[i], Math.nextDown(middle[i] - 1.01 * sliceRadius));
        upper[i] = Math.min(upper[i], Math.nextUp(middle[i] + 1.01 * sliceRadius));
        if (lower[i] >= upper[i]) {
          throw empty();
        }
      }
      shapes.add(Quadratic.around(middle, -sliceRadius / 2, 1 / sliceRadius));
    }

    public Region build() {
      return new Region(this);
    }

    private Bounds box() {
      return new Bounds(lower.clone(), upper.clone());
    }

    private List<Quadratic> walls(Bounds box) {
      List<Quadratic> walls = new ArrayList<>();
      for (Quadratic shape : shapes) {
        if (shape.curvature == 0) {
          double span = Vectors.norm(box.timesWidths(shape.gradient));
          walls.add(
              new Quadratic(
                  box.center(),
                  shape.at(box.center()) / span,
                  Vectors.scaled(1 / span, shape.gradient),
                  0));
        } else {
          double span = Math.min(box.diameter(), 1 / shape.curvature);
          walls.add(Quadratic.around(shape.point, shape.value / span, shape.curvature / span));
        }
      }
      return List.copyOf(walls);
    }
  }
}
