package org.covertune.train.search.local;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.FastMath;
import org.covertune.coordinates.Axis;
import org.covertune.numerics.Statistics;
import org.covertune.problem.Domain;
import org.covertune.problem.Variable;

/**
 * A controller's parameters change by shares of their size, as gains are retuned. Episodes on one
 * seed then show how much each one changes the actions, and one that changes them much gets finer
 * steps.
 */
final class ControllerCoordinates implements Coordinates {
  /** The distance between two choices. */
  private static final double CHOICE = 0.7;

  /** As a share of a parameter's range. */
  private static final double LEAST_KNEE = 0.05;

  /** The least distance from one end of a range to the other. */
  private static final double LEAST_SPAN = 2;

  /** Of the logarithm of a parameter's effect, before it is measured. */
  private static final double DOUBT = 0.7;

  private final Domain domain;
  private final Axis[] axes;

  /** Below this size a parameter changes by amounts, and above it by factors. */
  private final double[] knees;

  private final double[] scales;

  ControllerCoordinates(Domain domain, double[] start, List<Trial> trials) {
    this.domain = domain;
    axes = domain.variables().stream().map(each -> new Axis(each, 1)).toArray(Axis[]::new);
    knees = new double[axes.length];
    scales = new double[axes.length];
    for (int i = 0; i < axes.length; i++) {
      double width = axes[i].last() - axes[i].first();
      knees[i] = Math.max(Math.abs(start[i]) / 2, width > 0 ? LEAST_KNEE * width : 1);
      // A set point's whole range may be a small share of its size.
      double range = coordinate(i, axes[i].last()) - coordinate(i, axes[i].first());
      scales[i] = range > 0 ? Math.max(1, LEAST_SPAN / range) : 1;
    }
    measure(trials);
  }

  private double coordinate(int i, double value) {
    Variable variable = axes[i].variable();
    return variable.isCategorical()
        ? value
        : variable.isLogarithmic() ? axes[i].coordinate(value) : FastMath.asinh(value / knees[i]);
  }

  /**
   * Fits each pair's squared difference of actions as a sum over the parameters, and a floor for
   * what differs anyway.
   */
  private void measure(List<Trial> trials) {
    List<double[]> changes = new ArrayList<>();
    List<Double> effects = new ArrayList<>();
    for (int a = 0; a < trials.size(); a++) {
      for (int b = 0; b < a; b++) {
        double effect =
            trials.get(a).sharesStart(trials.get(b))
                ? effect(trials.get(a).actions(), trials.get(b).actions())
                : Double.NaN;
        if (effect >= 0) {
          double[] from = vector(trials.get(a).parameters());
          double[] to = vector(trials.get(b).parameters());
          changes.add(
              IntStream.range(0, axes.length)
                  .mapToDouble(
                      i ->
                          axes[i].variable().isCategorical()
                              ? (from[i] == to[i] ? 0 : CHOICE)
                              : scales[i] * (from[i] - to[i]))
                  .toArray());
          effects.add(effect);
        }
      }
    }
    if (effects.isEmpty()) {
      return;
    }
    double[] doubts = new double[axes.length + 1];
    Arrays.fill(doubts, DOUBT);
    doubts[axes.length] = 3;
    double[] factors =
        LogNormalFit.best(
            doubts,
            tried -> {
              double loss = 0;
              for (int p = 0; p < effects.size(); p++) {
                double expected = 1e-3 * tried[axes.length] * tried[axes.length];
                for (int i = 0; i < axes.length; i++) {
                  expected += tried[i] * tried[i] * changes.get(p)[i] * changes.get(p)[i];
                }
                double miss = StrictMath.log((effects.get(p) + 1e-5) / expected);
                loss += 2 * StrictMath.log1p(miss * miss / 2);
              }
              return loss;
            });
    // Feedback hides much of a change from the actions, so a small effect allows no larger step.
    Arrays.setAll(scales, i -> scales[i] * Math.max(1, factors[i]));
  }

  /** The mean squared difference over the actions' variance; NaN if they cannot be compared. */
  private static double effect(double[][] one, double[][] other) {
    if (one.length == 0 || one.length != other.length || one[0].length != other[0].length) {
      return Double.NaN;
    }
    return IntStream.range(0, one[0].length)
        .mapToDouble(
            o -> {
              double spread =
                  Statistics.deviation(
                      Stream.of(one, other)
                          .flatMap(Arrays::stream)
                          .mapToDouble(row -> row[o])
                          .toArray());
              return spread == 0
                  ? 0
                  : IntStream.range(0, one.length)
                      .mapToDouble(t -> (one[t][o] - other[t][o]) / spread)
                      .map(gap -> gap * gap)
                      .average()
                      .orElseThrow();
            })
        .average()
        .orElse(Double.NaN);
  }

  @Override
  public double[] place(double[] parameters) {
    double[] vector = vector(parameters);
    DoubleStream.Builder place = DoubleStream.builder();
    for (int i = 0; i < axes.length; i++) {
      int choices = axes[i].variable().choices().size();
      for (int c = 0; c < choices; c++) {
        place.add(c == vector[i] ? CHOICE / Math.sqrt(2) : 0);
      }
      if (choices == 0) {
        place.add(scales[i] * vector[i]);
      }
    }
    return place.build().toArray();
  }

  /** A parameter that does not apply waits in the middle of its range. */
  @Override
  public double[] vector(double[] parameters) {
    return IntStream.range(0, axes.length)
        .mapToDouble(
            i ->
                domain.applies(i, parameters)
                    ? coordinate(i, parameters[i])
                    : (coordinate(i, axes[i].first()) + coordinate(i, axes[i].last())) / 2)
        .toArray();
  }

  @Override
  public double[] parameters(double[] vector) {
    return domain.canonical(
        IntStream.range(0, axes.length)
            .mapToDouble(
                i -> {
                  Variable variable = axes[i].variable();
                  return axes[i].value(
                      variable.isCategorical() || variable.isLogarithmic()
                          ? vector[i]
                          : knees[i] * StrictMath.sinh(vector[i]));
                })
            .toArray());
  }

  @Override
  public List<double[]> directions(double[] parameters, double reach, Random random) {
    return IntStream.range(0, axes.length)
        .filter(
            i ->
                domain.applies(i, parameters)
                    && axes[i].count() > 1
                    && !axes[i].variable().isCategorical())
        .mapToObj(
            i ->
                IntStream.range(0, axes.length)
                    .mapToDouble(j -> i == j ? 1 / scales[i] : 0)
                    .toArray())
        .toList();
  }

  @Override
  public List<double[]> jumps(double[] parameters, List<Trial> trials) {
    List<double[]> jumps = new ArrayList<>();
    for (int i = 0; i < axes.length; i++) {
      int index = i;
      Axis axis = axes[i];
      if (!axis.variable().isDiscrete() || !domain.applies(i, parameters)) {
        continue;
      }
      DoubleStream values =
          axis.variable().isCategorical()
              ? IntStream.range(0, (int) axis.count()).asDoubleStream()
              : DoubleStream.of(-1, 1)
                  .map(
                      sign -> axis.value(axis.neighbour(axis.coordinate(parameters[index]), sign)));
      values
          .filter(
              value ->
                  trials.stream()
                      .map(Trial::parameters)
                      .noneMatch(tried -> tried[index] == value && domain.applies(index, tried)))
          .forEach(
              value -> {
                double[] vector = vector(parameters);
                vector[index] = coordinate(index, value);
                jumps.add(parameters(vector));
              });
    }
    return jumps;
  }
}
