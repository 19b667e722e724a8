package org.covertune.surrogate;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.DualProgram;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Vectors;

/**
 * A weighted mean of one function's cuts, written around one point. It is a cut itself, and can be
 * raised by the variance of their slopes times half the {@link BlendedMinorant#surcharge}.
 */
final class Blend {
  /** Fewer rounds leave more boxes to split, and more cost more than they save. */
  private static final int REWEIGHTINGS = 2;

  /** Keeps the stand-in for {@code |slope|} from having a needle's curvature near 0. */
  private static final double LEAST_SLOPE = 0.1;

  private final BlendedMinorant source;
  private final double[] center;
  private final List<Reading> readings = new ArrayList<>();
  private final DualProgram program;

  /** The first cut's value and gradient at the centre. The others are measured from it. */
  private final double base;

  private final double[] baseGradient;
  private final List<double[]> turns = new ArrayList<>();
  private double[] rises = new double[32];

  private final double[] metric;
  private final double[] tilt;

  Blend(BlendedMinorant source, double[] center, List<Reading> first) {
    this.source = source;
    this.center = center;
    program = new DualProgram(center.length, first.size() + 1);
    Quadratic cut = source.cut(first.get(0));
    base = cut.at(center);
    baseGradient = cut.gradientAt(center);
    metric = new double[center.length];
    tilt = new double[center.length];
    first.forEach(this::include);
  }

  /** Lets a reading's cut take part; false if it does already. */
  boolean add(Reading reading) {
    if (readings.contains(reading)) {
      return false;
    }
    include(reading);
    return true;
  }

  private void include(Reading reading) {
    Quadratic cut = source.cut(reading);
    double[] turn = new double[center.length];
    double size = 0;
    for (int j = 0; j < turn.length; j++) {
      double step = center[j] - cut.point[j];
      turn[j] = cut.gradient[j] + cut.curvature * step - baseGradient[j];
      size += Math.abs(step) * (Math.abs(cut.gradient[j]) + Math.abs(cut.curvature * step));
    }
    double value = cut.at(center);
    double rise = value - base;
    rise -= Subbox.ROUNDING * (size + Math.abs(rise)) + turn.length * Math.ulp(value);
    if (readings.size() == rises.length) {
      rises = Arrays.copyOf(rises, 2 * rises.length);
    }
    rises[readings.size()] = rise;
    readings.add(reading);
    turns.add(turn);
    program.add(turn, rise + source.surcharge() * Vectors.dot(turn, turn) / 2, true);
  }

  /** The mean that is highest at the centre. */
  Quadratic highestAtCenter() {
    Arrays.fill(metric, source.surcharge());
    Arrays.fill(tilt, 0);
    program.solve(metric, tilt);
    return mean();
  }

  /**
   * Starting from the last mean, seeks one whose bound over a box is highest, or at least {@code
   * enough}. That bound has a kink along each axis, for which a parabola stands in, as in
   * iteratively reweighted least squares.
   */
  Quadratic highestOver(Subbox box, Quadratic last, double enough) {
    double surcharge = source.surcharge();
    Quadratic best = last;
    double bound = box.least(best, surcharge);
    Quadratic cut = last;
    for (int round = 0; round < REWEIGHTINGS && bound < enough && readings.size() > 1; round++) {
      for (int j = 0; j < center.length; j++) {
        double least = LEAST_SLOPE * source.lipschitz() * box.width(j) + Double.MIN_NORMAL;
        double slope = Math.copySign(Math.max(Math.abs(cut.gradient[j]), least), cut.gradient[j]);
        double x = box.lowest(j, center[j], slope, cut.curvature, surcharge);
        double charged = box.allows(j, x, slope + cut.curvature * (x - center[j])) ? 0 : surcharge;
        double bend = Math.abs((x - center[j]) * (1 + charged * cut.curvature) / slope);
        metric[j] = surcharge - charged + bend;
        tilt[j] = (charged - bend) * baseGradient[j];
      }
      program.solve(metric, tilt);
      cut = mean();
      double own = box.least(cut, surcharge);
      if (own > bound) {
        bound = own;
        best = cut;
      }
    }
    return best;
  }

  /** The reading that has the most weight. */
  Reading heaviest() {
    int heaviest = 0;
    for (int k = 1; k < program.size(); k++) {
      heaviest = program.weight(k) > program.weight(heaviest) ? k : heaviest;
    }
    return readings.get(program.index(heaviest));
  }

  /** The readings' cuts, with their weights in the mean that was sought last. */
  List<WeightedCut> weights() {
    double total = totalWeight();
    List<WeightedCut> weights = new ArrayList<>();
    for (int k = 0; k < program.size(); k++) {
      Quadratic cut = source.cut(readings.get(program.index(k)));
      weights.add(new WeightedCut(cut, program.weight(k) / total));
    }
    return weights;
  }

  private double totalWeight() {
    double total = 0;
    for (int k = 0; k < program.size(); k++) {
      total += program.weight(k);
    }
    return total;
  }

  /** Works from the weights alone, so it is a cut however well the program was solved. */
  private Quadratic mean() {
    double total = totalWeight();
    double[] turn = new double[center.length];
    for (int k = 0; k < program.size(); k++) {
      Vectors.addTo(turn, program.weight(k) / total, turns.get(program.index(k)));
    }
    double rise = 0;
    for (int k = 0; k < program.size(); k++) {
      int index = program.index(k);
      double variance = (1 - Subbox.ROUNDING) * Vectors.squaredDistance(turns.get(index), turn);
      rise += program.weight(k) / total * (rises[index] + source.surcharge() * variance / 2);
    }
    Vectors.addTo(turn, 1, baseGradient);
    return new Quadratic(center, Math.nextDown(base + rise), turn, source.curvature);
  }
}
