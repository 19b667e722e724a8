package org.covertune.train.search.front;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.TradeOff;
import org.junit.jupiter.api.Test;

class ParetoTest {
  private static TradeOff point(double cost, double gain, boolean keepsLimits) {
    return new TradeOff(new Recommendation(new double[0], gain, keepsLimits), cost);
  }

  private static Stream<TradeOff> curve(int size) {
    return IntStream.range(0, size).mapToObj(i -> point(i, Math.sqrt(i), true));
  }

  @Test
  void aLongFrontIsThinnedBetweenItsEnds() {
    List<TradeOff> front = Pareto.of(curve(40).toList());
    assertThat(front.stream().map(TradeOff::cost).toList())
        .hasSize(15)
        .isSorted()
        .contains(0.0, 39.0);
  }

  @Test
  void beatenPoliciesStayOnlyToMakeFive() {
    List<TradeOff> beaten =
        List.of(point(9, -1, true), point(3.5, 1.5, true), point(8, Double.NaN, true));
    assertThat(Pareto.of(Stream.concat(beaten.stream(), curve(6)).toList()))
        .hasSize(6)
        .doesNotContainAnyElementsOf(beaten);
    assertThat(Pareto.of(Stream.concat(beaten.stream(), curve(4)).toList()))
        .hasSize(5)
        .contains(beaten.get(1));
  }

  @Test
  void aPolicyThatBreaksALimitStaysOnlyIfAllDo() {
    TradeOff breaking = point(0, 99, false);
    assertThat(Pareto.of(Stream.concat(Stream.of(breaking), curve(2)).toList()))
        .doesNotContain(breaking);
    assertThat(Pareto.of(List.of(breaking))).containsExactly(breaking);
  }
}
