package org.covertune.train.store;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.covertune.train.episode.HandOver;
import org.covertune.train.episode.Origin;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SecondVersionTest {
  private static Origin stored(String role, String sentence) {
    return SecondVersion.origin(
        ByteBuffer.wrap(new Bytes().text(role).number(1).text(sentence).toArray()), false);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      SHARE_SPENT      | The model had its share of the budget
      POOR_PREDICTIONS | The model predicted badly
      OTHER_LAYERS     | No model can be used, as the policy has layers other than dense ones with tanh or ReLU
      MANY_INPUTS      | No model can be used, as an observation and an action have more than 64 numbers
      LONG_EPISODES    | No model can be used, as episodes are longer than 5000 steps
      NO_STEPS         | No model can be used, as episodes come without their steps
      NO_FUNCTION      | No model can be used, as the run was opened without the Java function of a constraint
      FAILURES         | No model can be used, as the first episodes failed
      """)
  void eachReleasedSentenceIsAReason(HandOver reason, String sentence) {
    assertThat(stored("NONE", sentence)).isEqualTo(Origin.NONE.of("evolution").after(reason));
  }

  @Test
  void aReleasedHintNamesItsPolicy() {
    String hint = "The model expects a clearly better return from a network. Try --policy mlp:8.";
    assertThat(stored("BOLD", hint))
        .isEqualTo(new Origin(Origin.Role.GREEDY, 1, "mlp:8").of("model"));
  }
}
