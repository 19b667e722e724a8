package org.covertune.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.covertune.problem.Evaluation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinesTest {
  @ParameterizedTest
  @CsvSource({
    "NaN, NaN",
    "Infinity, Infinity",
    "-Infinity, -Infinity",
    "1e999, Infinity",
    "null, NaN",
    "1.8e300, '1.8E300, too large to use'",
    "nan, NaN",
    "-nan, NaN",
    "inf, Infinity",
    "-inf, -Infinity"
  })
  void aNumberThatIsNotFiniteFailsTheTrial(String token, String named) {
    assertThat(read("{'trial': 1, 'objective': {'value': " + token + "}, 'constraints': [0]}"))
        .isEqualTo(Evaluation.failed("the value of the objective is " + named));
    assertThat(
            read(
                "{'trial': 1, 'objective': 2, 'constraints': [{'value': 0, 'gradient': [1, "
                    + token
                    + "]}]}"))
        .isEqualTo(Evaluation.failed("the gradient of constraint 'disk' is " + named));
  }

  @Test
  void keepsTheWordsOfAReason() {
    assertThat(read("{'trial': 1, 'failed': 'got nan, inf and $1 \\'nan\\''}"))
        .isEqualTo(Evaluation.failed("got nan, inf and $1 \"nan\""));
  }

  @Test
  void takesBareValues() {
    assertThat(read("{'x': [0, 1], 'objective': 3, 'constraints': [-4e0]}"))
        .isEqualTo(Evaluation.of(3).withConstraint(-4));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'trial': 1, 'objective': 1}                        | 'constraints' has 0 entries
          {'trial': 1, 'constraints': [1]}                    | 'objective' is missing
          {'objective': 1, 'constraints': [1]}                | with 'trial' or 'x'
          {'x': [1], 'failed': 'no'}                          | at 'x': has 1 numbers
          {'x': [1, NaN], 'failed': 'no'}                     | expected a finite number
          {'trial': 1, 'objective': {'value': 1, 'grad': []}} | Did you mean 'gradient'?
          {'trial': 1, 'failed': 'no'} {'trial': 2}           | 'objective' is missing
          [1]                                                 | expected an object
          """)
  void refusesWithTheLine(String line, String message) {
    Text text = new Text("in", "\r\n \r\n" + line.replace('\'', '"'));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Lines.readTells(text, Samples.PROBLEM))
        .withMessageContainingAll("in, line 3", message);
  }

  private static Evaluation read(String line) {
    return Lines.readTell("line", line.replace('\'', '"'), Samples.PROBLEM).evaluation();
  }
}
