package org.covertune.train.search.local;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Vectors;

/** The policies within some reach of a center, and a search for the most promising of them. */
final class TrustRegion {
  private static final int GENERATIONS = 3;

  /** A change mixes up to so many directions. */
  private static final int MIXED = 3;

  /** A policy, and how promising it is. */
  @SuppressWarnings("ArrayRecordComponent") // Internal.
  record Candidate(double[] parameters, double[] place, double gain) {}

  private final Coordinates coordinates;
  private final double[] center;
  private final double[] place;
  private final double reach;
  private final Random random;
  private final List<double[]> directions;

  /** Takes other policies toward which it may be worth moving, or away from them. */
  TrustRegion(
      Coordinates coordinates,
      double[] center,
      double reach,
      List<double[]> others,
      Random random) {
    this.coordinates = coordinates;
    this.center = coordinates.vector(center);
    this.reach = reach;
    this.random = random;
    place = coordinates.place(center);
    directions = new ArrayList<>(coordinates.directions(center, reach, random));
    for (double[] other : others) {
      double distance = Vectors.distance(place, coordinates.place(other));
      if (distance > 0) {
        double[] line = Vectors.plus(coordinates.vector(other), -1, this.center);
        directions.add(Vectors.scaled(1 / distance, line));
      }
    }
  }

  /**
   * Returns some policies by falling gain.
   *
   * @param gain of a place; NaN for one that must not run
   */
  List<Candidate> candidates(int count, ToDoubleFunction<double[]> gain) {
    List<Candidate> found = new ArrayList<>();
    for (int generation = 0; generation < GENERATIONS && !directions.isEmpty(); generation++) {
      List<Candidate> parents = List.copyOf(found.subList(0, Math.min(found.size(), 3)));
      for (int c = 0; c < count / GENERATIONS; c++) {
        double[] from =
            parents.isEmpty()
                ? center
                : coordinates.vector(parents.get(c % parents.size()).parameters);
        double size =
            reach
                * StrictMath.pow(0.1, random.nextDouble() * random.nextDouble())
                / (1 + 2 * generation);
        within(Vectors.plus(from, size, direction()), gain).ifPresent(found::add);
      }
      found.sort(Comparator.comparingDouble(each -> -each.gain));
    }
    return found;
  }

  private double[] direction() {
    double[] sum = new double[center.length];
    int count = 1 + random.nextInt(MIXED);
    for (int i = 0; i < count; i++) {
      sum =
          Vectors.plus(
              sum,
              random.nextGaussian() / Math.sqrt(count),
              directions.get(random.nextInt(directions.size())));
    }
    return sum;
  }

  /** Draws a vector back to the region's edge, if it lies beyond. */
  private Optional<Candidate> within(double[] vector, ToDoubleFunction<double[]> gain) {
    double[] step = Vectors.plus(vector, -1, center);
    double share = 1;
    for (int tries = 0; tries < 3 && Magnitude.isUsable(vector); tries++) {
      double[] parameters = coordinates.parameters(Vectors.plus(center, share, step));
      double[] own = coordinates.place(parameters);
      double distance = Vectors.distance(place, own);
      if (distance <= reach) {
        return Optional.of(
                new Candidate(parameters, own, distance > 0 ? gain.applyAsDouble(own) : Double.NaN))
            .filter(each -> !Double.isNaN(each.gain));
      }
      share *= 0.95 * reach / distance;
    }
    return Optional.empty();
  }
}
