package org.covertune.policy;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.Serializable;
import java.util.Locale;
import org.covertune.format.Text;
import org.covertune.format.syntax.Spelling;

/**
 * An input of a policy that follows the observation, and tells how far its episode has come.
 *
 * @param signal the one whose sum a budget limits; empty for the time
 * @param total a budget's limit, or the steps of a whole episode. Those are 0 until training has
 *     measured them
 */
public record ExtraInput(Kind kind, String signal, double total) implements Serializable {
  /** What a policy can be told. */
  public enum Kind {
    /** The remaining share of a limit on a sum: 1 at the start, and below 0 past the limit. */
    BUDGET,
    /** The elapsed share of the episode: 0 at the start. */
    TIME;

    /** Reads {@code budget} or {@code time}. */
    public static Kind parse(String word) {
      for (Kind kind : values()) {
        if (kind.word().equals(Spelling.fold(word.strip()))) {
          return kind;
        }
      }
      throw new IllegalArgumentException(
          "A policy cannot observe " + Text.quote(word) + ". Use budget, time or both");
    }

    String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** Refuses a total of which there is no share. */
  public ExtraInput {
    if (!Double.isFinite(total) || (kind == Kind.BUDGET ? total == 0 : total < 0)) {
      throw new IllegalArgumentException(
          "A policy cannot observe the %s as a share of %s. Change the limit"
              .formatted(kind.word(), total));
    }
  }

  /** The input once its signal's sum, or for the time the number of steps, has come to this. */
  public double valueAt(double soFar) {
    double share = total == 0 ? 0 : soFar / total;
    return kind == Kind.BUDGET ? 1 - share : share;
  }

  /** As a policy's file and an asked line hold it. */
  public ObjectNode toJson() {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("kind", kind.word());
    return (kind == Kind.BUDGET ? json.put("signal", signal) : json).put("total", total);
  }

  /** How to compute it, such as {@code 1 - sum(joules) / 60}. */
  @Override
  public String toString() {
    String divisor = Double.toString(total).replaceFirst("\\.0$", "");
    return (kind == Kind.BUDGET ? "1 - sum(" + signal + ")" : "steps") + " / " + divisor;
  }
}
