package org.covertune.numerics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import org.covertune.numerics.GaussianProcess.Forecast;
import org.junit.jupiter.api.Test;

class GaussianProcessTest {
  private static Forecast forecast(double at, double[] values, double... places) {
    List<double[]> points = Arrays.stream(places).mapToObj(x -> new double[] {x}).toList();
    GaussianProcess process =
        new GaussianProcess(points, Vectors::squaredDistance, Vectors.filled(places.length, 0.05));
    return process.at(new double[] {at}, process.weights(values), 4);
  }

  @Test
  void oneValueIsWeighedAgainstItsNoise() {
    Forecast forecast = forecast(0, new double[] {5}, 0);
    assertThat(forecast.mean()).isCloseTo(5 / 1.05, within(1e-8));
    assertThat(forecast.deviation()).isCloseTo(Math.sqrt(4 * (1 - 1 / 1.05)), within(1e-8));
  }

  @Test
  void aPendingPointNarrowsAForecastAndDoesNotMoveItsMean() {
    Forecast before = forecast(1, new double[] {1}, 0);
    Forecast after = forecast(1, new double[] {1}, 0, 1);
    assertThat(after.mean()).isEqualTo(before.mean());
    assertThat(after.deviation()).isLessThan(before.deviation() / 3);
  }
}
