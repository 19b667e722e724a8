package org.covertune.verify;

import static org.covertune.verify.Interval.HALF;
import static org.covertune.verify.Interval.ONE;
import static org.covertune.verify.Interval.ZERO;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.verify.Statement.Constants;
import org.covertune.verify.Statement.Variable;
import org.jspecify.annotations.Nullable;

/** One evaluation in a {@link Statement}'s terms. Along a fixed variable, every slope is 0. */
final class Evaluation {
  /**
   * A proof can magnify rounding in a slope, or in a difference's values. So they may be off by
   * this share.
   */
  private static final Interval ROUNDING = Interval.within(0x1p-51);

  final String name;
  final Interval[] point;
  final double[] values;

  /** For each function, if it was told or follows from probes. */
  final Interval[] @Nullable [] gradients;

  /** The way to each variable's probe; 0 where there is none. */
  final double[] steps;

  private final Statement statement;
  private final double[] x;

  Evaluation(Statement statement, Field field) {
    this.statement = statement;
    field.withKeys("trial", "x", "objective", "constraints", "probes");
    name = "trial " + field.get("trial").integer();
    x = field.get("x").numbers(statement.dimension);
    point = new Interval[x.length];
    steps = new double[x.length];
    for (int j = 0; j < x.length; j++) {
      Variable variable = statement.variables.get(j);
      if (x[j] < variable.lower() || x[j] > variable.upper()) {
        throw new Objection(name + " lies outside the bounds of " + variable.name());
      }
      point[j] = variable.coordinate(x[j]);
    }
    List<Field> samples = new ArrayList<>(List.of(field.get("objective")));
    samples.addAll(field.get("constraints").items(statement.functions.size() - 1));
    values = new double[samples.size()];
    gradients = new Interval[samples.size()][];
    for (int k = 0; k < values.length; k++) {
      Field sample = samples.get(k).withKeys("value", "gradient");
      int sign = k == 0 ? statement.sign : 1;
      values[k] = sign * sample.get("value").number();
      if (sample.get("gradient").exists()) {
        gradients[k] = alongCoordinates(sample.get("gradient").numbers(x.length), sign);
      }
    }
  }

  private Interval[] alongCoordinates(double[] told, int sign) {
    Interval[] gradient = new Interval[x.length];
    for (int j = 0; j < x.length; j++) {
      Variable variable = statement.variables.get(j);
      Interval slope = variable.isFree() ? Interval.of(sign * told[j]) : ZERO;
      slope = slope.plus(slope.times(ROUNDING));
      gradient[j] = variable.isLogarithmic() ? slope.times(Interval.of(x[j])) : slope;
    }
    return gradient;
  }

  /** Encloses the gradients that were not told, from one probe for each free variable. */
  void differentiate(Field probes, List<Evaluation> all) {
    int[] free =
        IntStream.range(0, x.length).filter(j -> statement.variables.get(j).isFree()).toArray();
    List<Evaluation> ends =
        probes.items(free.length).stream()
            .map(probe -> all.get(probe.index(all.size(), "evaluation")))
            .toList();
    for (int p = 0; p < free.length; p++) {
      steps[free[p]] = stepTo(ends.get(p), free[p]).middle();
    }
    for (int k = 0; k < values.length; k++) {
      Constants range = statement.functions.get(k);
      boolean isBounded = free.length == 0 || Double.isFinite(range.upper() - range.lower());
      if (gradients[k] == null && isBounded) {
        gradients[k] = difference(k, free, ends);
      }
    }
  }

  /**
   * Each probe gives {@code gradient . step}, up to the curvature. Rounding can move a probe along
   * other axes than its own, so the equations are solved by Jacobi's method from a first bound.
   */
  private Interval[] difference(int k, int[] free, List<Evaluation> ends) {
    Constants range = statement.functions.get(k);
    Interval bend = new Interval(range.lower(), range.upper()).times(HALF);
    Interval[] rises = new Interval[free.length];
    double steepest = 0;
    double skew = 0;
    for (int p = 0; p < free.length; p++) {
      Evaluation end = ends.get(p);
      Interval squared = ZERO;
      Interval aside = ZERO;
      for (int j : free) {
        squared = squared.plus(stepTo(end, j).squared());
        aside = j == free[p] ? aside : aside.plus(Interval.of(stepTo(end, j).size()));
      }
      Interval size = Interval.of(Math.abs(end.values[k])).plus(Interval.of(Math.abs(values[k])));
      Interval rise = Interval.of(end.values[k]).minus(Interval.of(values[k]));
      rises[p] = rise.plus(size.times(ROUNDING)).minus(bend.times(squared));
      steepest = Math.max(steepest, rises[p].over(stepTo(end, free[p])).size());
      skew = Math.max(skew, aside.over(stepTo(end, free[p])).size());
    }
    if (!(skew < 1)) {
      throw new Objection("the probes of " + name + " do not each lie along their variable");
    }
    Interval[] gradient = new Interval[x.length];
    Interval first = Interval.within(steepest).over(ONE.minus(Interval.of(skew)));
    Arrays.setAll(gradient, j -> statement.variables.get(j).isFree() ? first : ZERO);
    for (int round = 0; round < 2; round++) {
      for (int p = 0; p < free.length; p++) {
        Interval rest = rises[p];
        for (int j : free) {
          rest = j == free[p] ? rest : rest.minus(gradient[j].times(stepTo(ends.get(p), j)));
        }
        gradient[free[p]] = rest.over(stepTo(ends.get(p), free[p]));
      }
    }
    return gradient;
  }

  private Interval stepTo(Evaluation other, int j) {
    return other.x[j] == x[j] ? ZERO : other.point[j].minus(point[j]);
  }

  /** A function's cut of one end of its curvature, less a level. */
  Cut cut(int k, double curvature, double level) {
    Interval[] gradient = gradients[k];
    String function = statement.functions.get(k).name();
    if (gradient == null) {
      throw new Objection("the proof needs the gradient of " + function + " in " + name);
    } else if (!Double.isFinite(curvature)) {
      throw new Objection("the proof needs a curvature constant that " + function + " lacks");
    }
    Interval value = Interval.of(values[k]).minus(Interval.of(level));
    return new Cut(point, value, gradient, Interval.of(curvature));
  }
}
