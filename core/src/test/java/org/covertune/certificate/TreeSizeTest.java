package org.covertune.certificate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A node is the number of its leaves, which it divides unevenly between its children. */
class TreeSizeTest {
  private final SplittableRandom random = new SplittableRandom(0);
  private int visits;

  private List<Integer> children(int leaves) {
    visits++;
    int first = Math.max(1, (int) (leaves * random.nextDouble(0.25, 0.75)));
    return leaves == 1 ? List.of() : List.of(first, leaves - first);
  }

  @ParameterizedTest
  @ValueSource(ints = {1_100_000, 1_400_000, 1_000_000_000})
  void aTreePastTheLimitIsFoundOutFromFewNodes(int leaves) {
    assertThat(TreeSize.estimate(leaves, this::children, 1_000_000)).isGreaterThan(1_000_000);
    assertThat(visits).isLessThan(20_000);
  }

  @Test
  void aSmallTreeIsCountedAndALargeOneEstimated() {
    assertThat(TreeSize.estimate(900, this::children, 1_000_000)).isEqualTo(900);
    assertThat(TreeSize.estimate(900_000, this::children, 1_000_000))
        .isCloseTo(900_000, withinPercentage(10));
  }
}
