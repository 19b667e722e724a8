package org.covertune.coordinates;

import org.covertune.problem.Variable;

/**
 * One variable's coordinate: its value or its logarithm, times a scale.
 *
 * @param scale a power of 2, which rounds nothing
 */
public record Axis(Variable variable, double scale) {
  /** The least value of the variable. */
  public double first() {
    return variable.isInteger() ? (long) Math.ceil(variable.lower()) : variable.lower();
  }

  public double last() {
    return variable.isInteger() ? (long) Math.floor(variable.upper()) : variable.upper();
  }

  /** The least coordinate. An integer's ends get as much room as the values between them. */
  double lower() {
    return coordinate(first() - rim());
  }

  double upper() {
    return coordinate(last() + rim());
  }

  public double coordinate(double value) {
    return scale * (variable.isLogarithmic() ? StrictMath.log(value) : value);
  }

  /** The nearest value that the variable can take. */
  public double value(double coordinate) {
    if (coordinate <= coordinate(first())) {
      return first();
    } else if (coordinate >= coordinate(last())) {
      return last();
    }
    double value =
        variable.isLogarithmic() ? StrictMath.exp(coordinate / scale) : coordinate / scale;
    return variable.isInteger() ? Math.round(value) : Math.max(first(), Math.min(last(), value));
  }

  /** Takes a slope along the variable, at this value, to one along the coordinate. */
  double slope(double slope, double value) {
    return slope * (variable.isLogarithmic() ? value : 1) / scale;
  }

  private double rim() {
    return variable.isInteger() && first() < last() ? 0.5 : 0;
  }
}
