package org.covertune.train.episode;

import java.io.Serializable;
import java.util.stream.Stream;
import org.covertune.format.Text;
import org.covertune.format.syntax.Spelling;

/**
 * The signal that takes the place of the reward, so that its sum is the return.
 *
 * @param isNegated whether less of it is better
 */
public record Objective(String signal, boolean isNegated) implements Serializable {
  /** Reads {@code SIGNAL} or {@code -SIGNAL}. */
  public static Objective parse(String text) {
    String plain = Spelling.plainSpaces(text).strip();
    boolean isNegated = plain.startsWith("-");
    String signal = plain.substring(isNegated ? 1 : 0).strip();
    boolean isAggregate =
        Stream.of(Aggregate.values())
            .anyMatch(each -> signal.matches("(?s)" + each.word() + "\\s*\\(.*"));
    if (signal.isEmpty() || isAggregate) {
      throw new IllegalArgumentException(
          "The objective %s is not a signal. Name the one whose sum should be largest, such as 'reward[0]', or with a minus the one whose sum should be least, such as '-effort'"
              .formatted(Text.quote(text)));
    }
    return new Objective(signal, isNegated);
  }

  @Override
  public String toString() {
    return (isNegated ? "-" : "") + signal;
  }
}
