package org.covertune.problem;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleFunction;
import org.covertune.numerics.Magnitude;

/**
 * A variable and its bounds. With equal bounds it is fixed.
 *
 * <pre>{@code
 * Variable.integer("layers", 1, 8);
 * new Variable("rate", 1e-6, 1).onLogScale();
 * Variable.categorical("optimizer", List.of("adam", "sgd"));
 * }</pre>
 *
 * @param isInteger whether it takes whole numbers only, as the index of a choice is
 * @param isLogarithmic whether it is searched by its logarithm
 * @param choices empty unless it is categorical. Its number is then an index among these
 */
public record Variable(
    String name,
    double lower,
    double upper,
    boolean isInteger,
    boolean isLogarithmic,
    List<String> choices) {
  /** Up to here a double holds every whole number and every half. */
  private static final double LARGEST_INTEGER = 1e15;

  public Variable {
    choices = List.copyOf(choices);
    Checks.finite("the lower bound of '" + name + "'", lower);
    Checks.finite("the upper bound of '" + name + "'", upper);
    double size = Math.max(Math.abs(lower), Math.abs(upper));
    double largest = isInteger ? LARGEST_INTEGER : Magnitude.LARGEST;
    if (lower > upper) {
      throw refusal(
          name, "has its lower bound " + lower + " above its upper bound " + upper + "; swap them");
    } else if (size > largest) {
      throw refusal(
          name, "has a bound beyond " + largest + "; give the range that is worth searching");
    } else if (isLogarithmic && lower <= 0) {
      throw refusal(
          name,
          "has a log scale from " + lower + "; give a lower bound above 0, or a linear scale");
    } else if (isInteger && Math.ceil(lower) > Math.floor(upper)) {
      throw refusal(
          name,
          "is an integer, but there is none from " + lower + " to " + upper + "; widen its bounds");
    } else if (!choices.isEmpty()
        && !(isInteger && !isLogarithmic && lower == 0 && upper == choices.size() - 1)) {
      throw refusal(name, "has choices, which have no scale and no bounds; leave those out");
    }
    Set<String> seen = new HashSet<>();
    for (String choice : choices) {
      if (choice.isBlank()) {
        throw refusal(name, "has an empty choice; give it a name, such as 'none'");
      } else if (!seen.add(choice)) {
        throw refusal(name, "has the choice '" + choice + "' twice; remove one");
      }
    }
  }

  /** A real number on a linear scale. */
  public Variable(String name, double lower, double upper) {
    this(name, lower, upper, false, false, List.of());
  }

  /** A whole number within the bounds, which are included. */
  public static Variable integer(String name, double lower, double upper) {
    return new Variable(name, lower, upper, true, false, List.of());
  }

  /** One of some choices that have no order. */
  public static Variable categorical(String name, List<String> choices) {
    if (choices.isEmpty()) {
      throw refusal(name, "has no choices; give at least one");
    }
    return new Variable(name, 0, choices.size() - 1, true, false, choices);
  }

  /** This variable, searched by its logarithm. Curvature constants then refer to that. */
  public Variable onLogScale() {
    return new Variable(name, lower, upper, isInteger, true, choices);
  }

  /** Whether it is a real number on a linear scale. */
  public boolean isPlain() {
    return !isInteger && !isLogarithmic;
  }

  public boolean isCategorical() {
    return !choices.isEmpty();
  }

  /** The choice that a point's number for this categorical variable stands for. */
  public String choice(double index) {
    if (!(index >= 0 && index < choices.size() && index == Math.rint(index))) {
      throw refusal(name, "has " + choices.size() + " choices, and none of index " + index);
    }
    return choices.get((int) index);
  }

  /** A point's number as people read it: a choice, a whole number, or else as {@code real} says. */
  public String text(double value, DoubleFunction<String> real) {
    if (isCategorical()) {
      return choice(value);
    }
    return isInteger ? Long.toString((long) value) : real.apply(value);
  }

  private static IllegalArgumentException refusal(String name, String fault) {
    return new IllegalArgumentException("variable '" + name + "' " + fault);
  }
}
