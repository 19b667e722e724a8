package org.covertune.strategy.regression;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.GaussianProcess.Forecast;

/**
 * A regression's estimates of one function, with errors that are fit to print. It weighs the
 * forecasts of every level of noise by their posterior, as a few values can be explained with next
 * to no noise, and the fit then trusts each. Immutable.
 */
final class Estimator {
  /** It weighs so many levels of noise on either side of the fitted one, a factor e apart. */
  private static final int LEVELS = 10;

  /** A level that is less likely than the best by this logarithm is left out. */
  private static final double NEGLIGIBLE = 9;

  /** Fewer values say nothing of their noise, so the error is infinite. */
  private static final int FEWEST = 3;

  private record Level(FittedProcess process, double chance) {}

  private final List<Level> levels = new ArrayList<>();
  private final Warp warp;
  private final double allowance;
  private final double student;

  /** The process is of the warped values. Its variance is multiplied by the allowance. */
  Estimator(FittedProcess fitted, Warp warp, double allowance) {
    this.warp = warp;
    // The signal's variance is estimated too, which makes the error Student's.
    int count = fitted.evaluations();
    student = count < FEWEST ? Double.POSITIVE_INFINITY : count / Math.max(1.0, count - 3);
    this.allowance = allowance;
    List<FittedProcess> processes =
        IntStream.rangeClosed(-LEVELS, LEVELS).mapToObj(level -> fitted.noisier(level)).toList();
    double[] logChances = processes.stream().mapToDouble(FittedProcess::logPosterior).toArray();
    double highest = Arrays.stream(logChances).max().orElseThrow();
    double sum = Arrays.stream(logChances).map(each -> StrictMath.exp(each - highest)).sum();
    for (int i = 0; i < logChances.length; i++) {
      if (logChances[i] > highest - NEGLIGIBLE) {
        levels.add(new Level(processes.get(i), StrictMath.exp(logChances[i] - highest) / sum));
      }
    }
    double kept = levels.stream().mapToDouble(Level::chance).sum();
    levels.replaceAll(level -> new Level(level.process, level.chance / kept));
  }

  Forecast at(double[] point) {
    List<Forecast> forecasts =
        levels.stream().map(level -> level.process.withMeanInDoubt(point)).toList();
    double mean = 0;
    for (int i = 0; i < levels.size(); i++) {
      mean += levels.get(i).chance * forecasts.get(i).mean();
    }
    double variance = 0;
    for (int i = 0; i < levels.size(); i++) {
      double miss = Math.hypot(forecasts.get(i).mean() - mean, forecasts.get(i).deviation());
      variance += levels.get(i).chance * miss * miss;
    }
    return new Forecast(
        warp.invert(mean), warp.invert(mean, Math.sqrt(allowance * student * variance)));
  }

  /** The deviation of one evaluation where the function has this value. */
  double noise(double value) {
    double variance =
        levels.stream()
            .mapToDouble(level -> level.chance * level.process.noise() * level.process.noise())
            .sum();
    return warp.invert(warp.apply(value), Math.sqrt(student * variance));
  }
}
