package org.covertune.verify;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.verify.Statement.Constants;

/**
 * Tests what a proof assumes: that some function of the stated curvature has these evaluations. No
 * proof rests on this, so it uses plain arithmetic, and lets pass what rounding can explain.
 */
final class ConsistencyCheck {
  /** Rounding, as a share of a value's terms, and of what a function can span. */
  private static final double OF_TERMS = 1e-14;

  private static final double OF_SPAN = 1e-11;

  private final List<Evaluation> evaluations;
  private final int function;
  private final Constants range;
  private final double[][] points;
  private final double[] values;
  private final int[] sloped;
  private final double[][] gradients;

  /** How far each slope may be off, and each whole gradient. */
  private final double[][] errors;

  private final double[] blurs;
  private final double tolerance;

  private ConsistencyCheck(Statement statement, List<Evaluation> evaluations, int function) {
    this.evaluations = evaluations;
    this.function = function;
    range = statement.functions.get(function);
    points = evaluations.stream().map(each -> middles(each.point)).toArray(double[][]::new);
    values = evaluations.stream().mapToDouble(each -> each.values[function]).toArray();
    sloped =
        IntStream.range(0, points.length)
            .filter(i -> evaluations.get(i).gradients[function] != null)
            .toArray();
    gradients = new double[points.length][0];
    errors = new double[points.length][statement.dimension];
    blurs = new double[points.length];
    double steepest = 0;
    double terms = Arrays.stream(values).map(Math::abs).max().orElse(0);
    for (int i : sloped) {
      Interval[] gradient = gradient(i);
      gradients[i] = middles(gradient);
      steepest = Math.max(steepest, norm(gradients[i]));
      for (int j = 0; j < gradient.length; j++) {
        errors[i][j] = gradient[j].high() - gradients[i][j];
        terms = Math.max(terms, gradient.length * Math.abs(gradients[i][j] * points[i][j]));
      }
    }
    double diameter = diameter(statement);
    double lipschitz =
        DoubleStream.of(range.lower(), range.upper()).map(Math::abs).filter(Double::isFinite).sum();
    double slopes = OF_SPAN * (steepest + lipschitz * diameter);
    tolerance = OF_TERMS * terms + slopes * diameter;
    double noise = OF_TERMS * (terms + lipschitz * diameter * diameter / 100);
    for (int i : sloped) {
      double[] steps = evaluations.get(i).steps;
      for (int j = 0; j < steps.length; j++) {
        errors[i][j] += steps[j] == 0 ? 0 : noise / Math.abs(steps[j]);
      }
      blurs[i] = norm(errors[i]) + slopes + OF_TERMS * lipschitz * norm(points[i]);
    }
  }

  /**
   * Throws at the first evaluation that is outside the domain, or refutes a constant or the claim.
   */
  static void run(Statement statement, List<Evaluation> evaluations) {
    for (Evaluation each : evaluations) {
      boolean isFeasible = Arrays.stream(each.values).skip(1).allMatch(value -> value <= 0);
      for (Statement.Wall wall : statement.walls) {
        Interval excess = wall.cut().around(each.point).value();
        if (excess.low() > wall.tolerance()) {
          throw new Objection(each.name + " lies outside a linear row or a ball");
        }
        isFeasible &= excess.high() <= 0;
      }
      if (isFeasible && each.values[0] < statement.bound.orElse(Double.POSITIVE_INFINITY)) {
        throw new Objection(
            "%s refutes the claim: it is feasible, with the value %s"
                .formatted(each.name, statement.sign * each.values[0]));
      }
    }
    for (int k = 0; k < statement.functions.size(); k++) {
      new ConsistencyCheck(statement, evaluations, k).comparePairs();
    }
  }

  private void comparePairs() {
    for (int a : sloped) {
      for (int b = 0; b < points.length; b++) {
        if (contradict(a, b)) {
          throw new Objection(
              "%s and %s contradict the curvature constants of %s"
                  .formatted(evaluations.get(a).name, evaluations.get(b).name, range.name()));
        }
      }
    }
  }

  private boolean contradict(int a, int b) {
    double width = range.upper() - range.lower();
    boolean hasTurn = gradients[b].length > 0 && Double.isFinite(width);
    double rise = values[b] - values[a];
    double slack = tolerance;
    double squared = 0;
    // The change of gradient beyond that of the lower cut: its squared length, and along the step.
    double turned = 0;
    double along = 0;
    for (int j = 0; j < points[a].length; j++) {
      double step = points[b][j] - points[a][j];
      double turn = hasTurn ? gradients[b][j] - gradients[a][j] - range.lower() * step : 0;
      rise -= gradients[a][j] * step;
      slack += errors[a][j] * Math.abs(step);
      squared += step * step;
      turned += turn * turn;
      along += turn * step;
    }
    double room = rise + slack - range.lower() * squared / 2;
    if (room < 0 || rise - slack > range.upper() * squared / 2) {
      return true;
    } else if (!hasTurn) {
      return false;
    }
    double blur = blurs[a] + blurs[b];
    double distance = Math.sqrt(squared);
    double turn = range.everywhere() ? Math.sqrt(turned) : Math.abs(along) / distance;
    return Math.max(turn - Math.sqrt(2 * width * room), Math.sqrt(turned) - width * distance) > blur
        || (squared == 0 && Math.sqrt(turned) > blur);
  }

  private Interval[] gradient(int i) {
    return evaluations.get(i).cut(function, 0, 0).slope();
  }

  /** Of the bounds, unless they are far wider than the evaluations' spread. */
  private double diameter(Statement statement) {
    double[] widths = new double[statement.dimension];
    double[] spreads = new double[widths.length];
    for (int j = 0; j < widths.length; j++) {
      Statement.Variable each = statement.variables.get(j);
      widths[j] = each.coordinate(each.upper()).high() - each.coordinate(each.lower()).low();
      for (double[] point : points) {
        spreads[j] = Math.max(spreads[j], Math.abs(point[j] - points[0][j]));
      }
    }
    return Math.min(norm(widths), 1_000 * norm(spreads));
  }

  private static double[] middles(Interval[] intervals) {
    return Arrays.stream(intervals).mapToDouble(Interval::middle).toArray();
  }

  private static double norm(double[] vector) {
    return Math.sqrt(Arrays.stream(vector).map(each -> each * each).sum());
  }
}
