package org.covertune.coordinates;

import java.util.Objects;
import org.covertune.numerics.Grid;
import org.covertune.problem.Variable;
import org.jspecify.annotations.Nullable;

/** One variable's coordinate: its value or its logarithm, times a scale. Immutable. */
public final class Axis {
  /** As a share of the width, where a variable that does not apply is put: near the middle. */
  private static final double IDLE = 0.500000001;

  private final Variable variable;
  private final double scale;
  private final @Nullable Grid grid;
  private final double last;

  /** The scale is a power of 2, which rounds nothing. */
  public Axis(Variable variable, double scale) {
    this.variable = variable;
    this.scale = scale;
    grid = variable.grid();
    last = grid == null ? variable.upper() : grid.last();
  }

  public Variable variable() {
    return variable;
  }

  double scale() {
    return scale;
  }

  /** The least value of the variable. */
  public double first() {
    return variable.first();
  }

  public double last() {
    return last;
  }

  /** How many values it has; infinite for a real variable that is not fixed. */
  public double count() {
    return grid != null ? grid.size() : first() < last ? Double.POSITIVE_INFINITY : 1;
  }

  /** The least coordinate. A grid's ends get as much room as the values between them. */
  double lower() {
    return coordinate(first() - (variable.isLogarithmic() ? Math.min(rim(), first() / 2) : rim()));
  }

  double upper() {
    return coordinate(last + rim());
  }

  /** The coordinate that marks the variable as not applying. No value is given this one. */
  public double idle() {
    return variable.when().isEmpty() ? Double.NaN : lower() + IDLE * (upper() - lower());
  }

  public double coordinate(double value) {
    return scale * (variable.isLogarithmic() ? StrictMath.log(value) : value);
  }

  /** The nearest value that the variable can take. */
  public double value(double coordinate) {
    if (coordinate <= coordinate(first())) {
      return first();
    } else if (coordinate >= coordinate(last)) {
      return last;
    }
    double value =
        variable.isLogarithmic() ? StrictMath.exp(coordinate / scale) : coordinate / scale;
    return grid != null ? grid.nearest(value) : Math.max(first(), Math.min(last, value));
  }

  /** For a discrete variable, the coordinate one step further in the direction of the sign. */
  public double neighbour(double coordinate, double sign) {
    Grid values = Objects.requireNonNull(grid);
    return coordinate(values.nearest(value(coordinate) + Math.signum(sign) * values.step()));
  }

  /** Takes a slope along the variable, at this value, to one along the coordinate. */
  double slope(double slope, double value) {
    return slope * (variable.isLogarithmic() ? value : 1) / scale;
  }

  private double rim() {
    return grid != null && grid.size() > 1 ? grid.step() / 2 : 0;
  }
}
