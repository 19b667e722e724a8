package org.covertune.env;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SpaceTest {
  private static final Space NESTED =
      Dict.of(Map.of("mode", new Discrete(3, 1), "arm", Tuple.of(Box.of(-2, 2, 2), Box.of(0, 9))));

  @Test
  void flattensBySortedKeyWithOneHotChoices() {
    Object value = Map.of("mode", 3, "arm", List.of(new double[] {0.5, -1}, 7));
    assertThat(NESTED.flatten(value)).containsExactly(0.5, -1, 7, 0, 0, 1);
    assertThat(NESTED.flatBounds())
        .isEqualTo(Box.of(new double[] {-2, -2, 0, 0, 0, 0}, new double[] {2, 2, 9, 1, 1, 1}));
  }

  @Test
  void refusesAValueOfAnotherStructure() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> NESTED.flatten(Map.of("mode", 3)))
        .withMessageContaining("the keys [arm, mode]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Discrete(3, 1).flatten(0))
        .withMessage("0 is not a value of Discrete(3, start 1)");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Box.of(0, 1, 2).flatten(new double[] {1}))
        .withMessageContaining("length 2, not [1.0]");
  }

  @Test
  void refusesAnEmptySpace() {
    assertThatIllegalArgumentException().isThrownBy(() -> Box.of(1, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> Box.of(Double.NaN, 0));
    assertThatIllegalArgumentException().isThrownBy(() -> Discrete.of(0));
  }
}
