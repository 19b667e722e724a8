package org.covertune.report.chart;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RangeTest {
  @Test
  void aFewTerribleValuesDoNotFlattenTheRest() {
    double[] returns =
        DoubleStream.concat(
                DoubleStream.of(-900, -300, -200), IntStream.range(0, 21).mapToDouble(i -> i - 30))
            .toArray();
    assertThat(Range.of(returns)).isEqualTo(new Range(-30, -10));
  }

  @Test
  void valuesThatAreSpreadEvenlyAllShow() {
    assertThat(Range.of(IntStream.range(0, 24).asDoubleStream().toArray()))
        .isEqualTo(new Range(0, 23));
  }
}
