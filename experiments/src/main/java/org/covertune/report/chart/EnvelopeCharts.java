package org.covertune.report.chart;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.covertune.Envelope;
import org.covertune.Observation;
import org.covertune.Optimizer;
import org.covertune.Result;
import org.covertune.problem.Ball;
import org.covertune.problem.Direction;
import org.covertune.problem.Domain;
import org.covertune.problem.LinearRow;
import org.covertune.problem.Variable;
import org.covertune.report.page.Chart;
import org.covertune.report.page.Mark;
import org.covertune.report.page.Tone;

/** The charts of what a run has learned of its functions, for one or two free variables. */
public final class EnvelopeCharts {
  private static final int LINE_POINTS = 1001;
  private static final int GRID_SIDE = 161;

  /** With more evaluations than this, their kinks are finer than the chart can show. */
  private static final int MOST_KINKS = 1000;

  private final Optimizer optimizer;
  private final Result result;
  private final EvaluationMarks evaluations;
  private final List<Variable> variables;
  private final int[] free;
  private final String qualifier;

  private EnvelopeCharts(Optimizer optimizer) {
    this.optimizer = optimizer;
    result = optimizer.result();
    evaluations = new EvaluationMarks(optimizer);
    variables = optimizer.problem().domain().variables();
    free =
        IntStream.range(0, variables.size())
            .filter(i -> variables.get(i).lower() < variables.get(i).upper())
            .toArray();
    qualifier = HistoryCharts.qualifier(result.certificate());
  }

  /**
   * For one free variable, a chart of the objective and then one of each constraint. For two, one
   * chart of the plane. Otherwise none, as also without smoothness.
   */
  public static List<Chart> of(Optimizer optimizer, String prefix) {
    EnvelopeCharts charts = new EnvelopeCharts(optimizer);
    return switch (optimizer.history().isEmpty() || !optimizer.isSmooth()
        ? 0
        : charts.free.length) {
      case 1 -> charts.lines(prefix);
      case 2 -> List.of(charts.plane(prefix));
      default -> List.of();
    };
  }

  private List<Chart> lines(String prefix) {
    List<Chart> charts = new ArrayList<>();
    Range values = Range.of(evaluations.all(evaluations::objective));
    charts.add(
        values
            .including(result.best().map(Observation::objective).orElse(Double.NaN))
            .widened(0.5, 0.5)
            .focus(
                line(prefix + "Objective", optimizer.objectiveEnvelope(), evaluations::objective)));
    for (int k = 0; k < optimizer.problem().constraints().size(); k++) {
      int index = k;
      IntToDoubleFunction value = i -> evaluations.constraint(i, index);
      String title = prefix + "Constraint " + optimizer.problem().constraints().get(k).name();
      Chart chart =
          line(title, optimizer.constraintEnvelope(k), value).yRule("upper limit", Tone.MUTED, 0);
      charts.add(Range.of(evaluations.all(value)).including(0).widened(0.5, 0.5).focus(chart));
    }
    return charts;
  }

  private Chart line(String title, Envelope envelope, IntToDoubleFunction value) {
    IntToDoubleFunction position = i -> evaluations.coordinate(i, free[0]);
    // The evaluated points join the grid, so that both curves are seen to touch them.
    double[] told =
        optimizer.history().size() <= MOST_KINKS ? evaluations.all(position) : new double[0];
    double[] xs =
        DoubleStream.concat(DoubleStream.of(axis(0, LINE_POINTS)), DoubleStream.of(told))
            .filter(x -> optimizer.problem().domain().contains(point(x)))
            .sorted()
            .toArray();
    List<double[]> points = DoubleStream.of(xs).mapToObj(this::point).toList();
    Chart chart =
        new Chart(title, variables.get(free[0]).name(), "")
            .add(
                "Minorant" + qualifier,
                Mark.LINE,
                Tone.AMBER,
                xs,
                sample(points, envelope::minorant))
            .add(
                "Majorant" + qualifier,
                Mark.LINE,
                Tone.VIOLET,
                xs,
                sample(points, envelope::majorant));
    evaluations.scatter(chart, position, value);
    return evaluations.failures(chart, Mark.TICKS, position, i -> 0);
  }

  private Chart plane(String prefix) {
    Variable across = variables.get(free[0]);
    Variable up = variables.get(free[1]);
    Chart chart = new Chart(prefix + "Queries and the region ruled out", across.name(), up.name());
    IntToDoubleFunction x = i -> evaluations.coordinate(i, free[0]);
    IntToDoubleFunction y = i -> evaluations.coordinate(i, free[1]);
    evaluations.failures(evaluations.scatter(chart, x, y), Mark.CROSSES, x, y);

    double[] xs = axis(0, GRID_SIDE);
    List<double[]> grid = new ArrayList<>();
    for (double row : axis(1, GRID_SIDE)) {
      DoubleStream.of(xs).forEach(column -> grid.add(point(column, row)));
    }
    boolean minimizes = result.direction() == Direction.MINIMIZE;
    Envelope objective = optimizer.objectiveEnvelope();
    double[] bound = sample(grid, minimizes ? objective::minorant : objective::majorant);
    if (!DoubleStream.of(bound).allMatch(Double::isFinite)) {
      return chart.caption("No evaluation bounds the objective yet, so nothing is ruled out.");
    }
    chart.contours(
        HistoryCharts.boundName(result),
        new double[] {across.lower(), up.lower()},
        new double[] {across.upper(), up.upper()},
        bound);
    region(chart, "Outside the domain", Tone.INK, sample(grid, this::beyondDomain));
    region(chart, "Breaks a constraint" + qualifier, Tone.RED, sample(grid, this::leastViolation));
    result
        .best()
        .ifPresent(
            best -> {
              double[] worse = new double[bound.length];
              Arrays.setAll(worse, i -> (minimizes ? 1 : -1) * (bound[i] - best.objective()));
              region(chart, "Cannot beat the best" + qualifier, Tone.MUTED, worse);
            });
    return chart.caption(
        "The contours show the best that the objective could be at each point. A better point can"
            + " only be where nothing is hatched. Both are interpolated on a "
            + (GRID_SIDE + " by " + GRID_SIDE)
            + " grid, which misses smaller patches.");
  }

  private static void region(Chart chart, String label, Tone tone, double[] grid) {
    if (DoubleStream.of(grid).anyMatch(value -> value > 0)) {
      chart.region(label, tone, grid);
    }
  }

  /** Positive where some constraint's minorant is. */
  private double leastViolation(double[] x) {
    return IntStream.range(0, optimizer.problem().constraints().size())
        .mapToDouble(k -> optimizer.constraintEnvelope(k).minorant(x))
        .reduce(-Double.MAX_VALUE, Math::max);
  }

  /** Positive beyond a linear row or a ball, and continuous, so that the edge interpolates well. */
  private double beyondDomain(double[] x) {
    Domain domain = optimizer.problem().domain();
    double most = -Double.MAX_VALUE;
    for (LinearRow row : domain.rows()) {
      double[] coefficients = row.coefficients();
      most = Math.max(most, sum(i -> coefficients[i] * x[i]) - row.upper());
    }
    for (Ball ball : domain.balls()) {
      double[] center = ball.center();
      most = Math.max(most, Math.sqrt(sum(i -> Math.pow(x[i] - center[i], 2))) - ball.radius());
    }
    return most;
  }

  private double sum(IntToDoubleFunction term) {
    return IntStream.range(0, variables.size()).mapToDouble(term).sum();
  }

  private double[] axis(int which, int count) {
    Variable variable = variables.get(free[which]);
    double step = (variable.upper() - variable.lower()) / (count - 1);
    return IntStream.range(0, count)
        .mapToDouble(i -> Math.min(variable.upper(), variable.lower() + i * step))
        .toArray();
  }

  /** The point with these values of the free variables. */
  private double[] point(double... values) {
    double[] x = variables.stream().mapToDouble(Variable::lower).toArray();
    for (int i = 0; i < values.length; i++) {
      x[free[i]] = values[i];
    }
    return x;
  }

  private static double[] sample(List<double[]> points, ToDoubleFunction<double[]> function) {
    return points.stream().mapToDouble(function).toArray();
  }
}
