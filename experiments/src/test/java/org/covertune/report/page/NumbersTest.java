package org.covertune.report.page;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NumbersTest {
  @ParameterizedTest
  @CsvSource({
    "0.3978873, 0.397887",
    "-359.068258, -359.068",
    "-0.0, 0",
    "100000, 100000",
    "0.00001, 1e-5",
    "-1.25e30, -1.25e30",
    "NaN, unknown",
    "-Infinity, -infinity"
  })
  void formats(double value, String text) {
    assertThat(Numbers.format(value)).isEqualTo(text);
  }

  @Test
  void resolvesAValueFarFromTheOrigin() {
    assertThat(Numbers.format(1_000_000.25, Numbers.digits(1e6, 0.001))).isEqualTo("1000000.25");
    assertThat(Numbers.digits(Math.PI, 0)).isEqualTo(6);
  }
}
