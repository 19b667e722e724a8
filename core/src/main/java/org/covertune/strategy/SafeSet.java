package org.covertune.strategy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import org.covertune.numerics.Projection;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Region;
import org.covertune.numerics.Vectors;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.jspecify.annotations.Nullable;

/**
 * The points of the region where every constraint's majorant is at most 0. An evaluation gives a
 * ball for each constraint, and a point is safe if it lies in some ball of each. The nearest such
 * point is found by branching on which ball of a violated constraint to enter.
 */
final class SafeSet {
  /** A search takes the balls of this many evaluations, and ends at this many projections. */
  private static final int SITES = 32;

  private static final int PROJECTIONS = 48;

  /** Projections aim this share of a ball's depth inside it, as they are not exact. */
  private static final double INSET = 1e-9;

  /** Where a convex cut is at most 0. */
  private static final class Ball {
    final Quadratic cut;
    final Quadratic inset;
    final double[] center;
    final double radius;

    Ball(Quadratic cut) {
      this.cut = cut;
      double depth = Vectors.dot(cut.gradient, cut.gradient) / (2 * cut.curvature) - cut.value;
      inset = cut.raisedBy(INSET * depth);
      center = Vectors.plus(cut.point, -1 / cut.curvature, cut.gradient);
      radius = depth > 0 ? Math.sqrt(2 * depth / cut.curvature) : Double.NEGATIVE_INFINITY;
    }

    /** Negative inside, and infinite if the ball is empty. */
    double distanceTo(double[] x) {
      return Vectors.distance(x, center) - radius;
    }
  }

  /** An evaluation, with its ball for each constraint; null where it has no gradient. */
  private record Site(Measurement source, List<@Nullable Ball> balls) {}

  private record Ranked<T>(T item, double distance) {}

  private final Model model;
  private final Region region;
  private final List<Site> sites = new ArrayList<>();

  /** The feasible ones that have every ball. Each lies in all of its own, up to rounding. */
  private final List<Site> anchors = new ArrayList<>();

  SafeSet(Model model) {
    this.model = model;
    region = model.region();
  }

  /** The safe point nearest {@code target} that a bounded search finds; null if it finds none. */
  double @Nullable [] nearest(double[] target) {
    catchUp();
    Search search = new Search(target, closest(sites, target, SITES));
    closest(anchors, target, 1).forEach(anchor -> search.offer(around(anchor, target)));
    search.branch(target, new ArrayList<>(region.walls()));
    return search.nearest;
  }

  /** A random safe point; null if this try finds none. */
  double @Nullable [] sample(SplittableRandom random) {
    catchUp();
    if (anchors.isEmpty()) {
      return null;
    }
    Site anchor = anchors.get(random.nextInt(anchors.size()));
    double[] far = around(anchor, region.sample(random));
    return far == null
        ? null
        : around(anchor, Vectors.toward(far, anchor.source().x, random.nextDouble() / 2));
  }

  /** The point nearest {@code target} for which one evaluation vouches; null if there is none. */
  private double @Nullable [] around(Site anchor, double[] target) {
    List<Site> alone = List.of(anchor);
    List<Quadratic> limits = new ArrayList<>(region.walls());
    anchor.balls().stream().filter(Objects::nonNull).forEach(ball -> limits.add(ball.inset));
    double[] x = project(target, limits, Double.POSITIVE_INFINITY);
    // The balls share a convex set, so a point just outside enters it on the way to the anchor.
    for (double back = 0; x != null && back < 1; back = Math.max(1e-12, 3 * back)) {
      double[] candidate = region.admit(Vectors.toward(x, anchor.source().x, back));
      if (violated(alone, candidate) < 0) {
        return candidate;
      }
    }
    return null;
  }

  private void catchUp() {
    List<Measurement> told = model.measurements();
    for (Measurement source : told.subList(sites.size(), told.size())) {
      List<@Nullable Ball> balls = new ArrayList<>();
      for (int k = 1; k < source.values.length; k++) {
        balls.add(
            source.hasGradient(k) ? new Ball(model.functions().get(k).upperCut(source)) : null);
      }
      sites.add(new Site(source, balls));
      if (model.isFeasible(source) && !balls.contains(null)) {
        anchors.add(sites.get(sites.size() - 1));
      }
    }
  }

  private double @Nullable [] project(double[] target, List<Quadratic> limits, double reach) {
    double[] x = Projection.nearest(region.box(), limits, target, reach);
    return x == null ? null : region.admit(x);
  }

  /** The first constraint in none of whose balls {@code x} lies; -1 if there is none. */
  private int violated(List<Site> among, double[] x) {
    for (int k = 0; k < model.constraints().size(); k++) {
      int constraint = k;
      if (among.stream()
          .map(site -> site.balls().get(constraint))
          .noneMatch(ball -> ball != null && ball.cut.at(x) <= 0)) {
        return k;
      }
    }
    return -1;
  }

  /** The sites whose farthest ball is nearest {@code x}. */
  private static List<Site> closest(List<Site> among, double[] x, int count) {
    PriorityQueue<Ranked<Site>> kept =
        new PriorityQueue<>(Comparator.comparingDouble(ranked -> -ranked.distance()));
    for (Site site : among) {
      double distance = Double.NEGATIVE_INFINITY;
      for (Ball ball : site.balls()) {
        distance = Math.max(distance, ball == null ? Double.POSITIVE_INFINITY : ball.distanceTo(x));
      }
      if (kept.size() < count || distance < kept.element().distance()) {
        kept.add(new Ranked<>(site, distance));
        if (kept.size() > count) {
          kept.remove();
        }
      }
    }
    return kept.stream().map(Ranked::item).toList();
  }

  private final class Search {
    private final double[] target;
    private final List<Site> among;
    private double @Nullable [] nearest;
    private double least = Double.POSITIVE_INFINITY;
    private int projectionsLeft = PROJECTIONS;

    Search(double[] target, List<Site> among) {
      this.target = target;
      this.among = among;
    }

    void offer(double @Nullable [] safe) {
      if (safe != null && Vectors.distance(target, safe) < least) {
        nearest = safe;
        least = Vectors.distance(target, safe);
      }
    }

    /** {@code x} is the projection onto the limits entered so far. */
    void branch(double[] x, List<Quadratic> entered) {
      int violated = violated(among, x);
      if (violated < 0) {
        offer(x);
        return;
      } else if (entered.size() == region.walls().size() + model.constraints().size()) {
        return;
      }
      List<Ranked<Ball>> choices =
          among.stream()
              .map(site -> site.balls().get(violated))
              .filter(Objects::nonNull)
              .map(ball -> new Ranked<>(ball, ball.distanceTo(x)))
              .sorted(Comparator.comparingDouble(Ranked::distance))
              .toList();
      for (Ranked<Ball> choice : choices) {
        // The limits are convex, so any point within them is beyond x by Pythagoras.
        if (Math.hypot(Vectors.distance(target, x), choice.distance()) >= least
            || projectionsLeft-- <= 0) {
          return;
        }
        entered.add(choice.item().inset);
        double[] projected = project(target, entered, least);
        if (projected != null) {
          branch(projected, entered);
        }
        entered.remove(entered.size() - 1);
      }
    }
  }
}
