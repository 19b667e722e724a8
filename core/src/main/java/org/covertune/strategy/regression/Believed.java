package org.covertune.strategy.regression;

import java.util.List;
import org.covertune.numerics.GaussianProcess.Forecast;

/**
 * A trial, and what the noisy functions are believed to give at its point.
 *
 * @param values of the minimized functions, in the order of a measurement's
 * @param errors their standard errors, which are 0 for a function without noise
 * @param isFeasible whether the point is confirmed to keep the constraints
 */
public record Believed(int trial, List<Double> values, List<Double> errors, boolean isFeasible) {
  static Believed of(int trial, List<Forecast> forecasts, boolean isFeasible) {
    return new Believed(
        trial,
        forecasts.stream().map(Forecast::mean).toList(),
        forecasts.stream().map(Forecast::deviation).toList(),
        isFeasible);
  }
}
