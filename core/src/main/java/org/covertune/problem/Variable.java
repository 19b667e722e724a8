package org.covertune.problem;

import java.io.Serializable;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleFunction;
import org.covertune.numerics.Grid;
import org.covertune.numerics.Magnitude;
import org.jspecify.annotations.Nullable;

/**
 * A variable and its bounds. With equal bounds it is fixed.
 *
 * <pre>{@code
 * Variable.integer("layers", 1, 8);
 * new Variable("rate", 1e-6, 1).onLogScale();
 * Variable.categorical("optimizer", List.of("adam", "sgd"));
 * new Variable("kp", 0, 20).withStep(0.5).when("kind", "pid");
 * }</pre>
 *
 * @param isInteger whether it takes whole numbers only, as the index of a choice is
 * @param isLogarithmic whether it is searched by its logarithm
 * @param choices empty unless it is categorical. Its number is then an index among these
 * @param step the distance between its values, counted from the lower bound; 0 if none was given
 * @param when for each variable named, the choices under which this one applies; empty if it always
 *     does
 */
public record Variable(
    String name,
    double lower,
    double upper,
    boolean isInteger,
    boolean isLogarithmic,
    List<String> choices,
    double step,
    Map<String, List<String>> when)
    implements Serializable {

  /** Up to here a double holds every whole number and every half. */
  private static final double LARGEST_INTEGER = 1e15;

  public Variable {
    choices = List.copyOf(choices);
    Map<String, List<String>> conditions = new LinkedHashMap<>();
    when.forEach((other, allowed) -> conditions.put(other, List.copyOf(allowed)));
    when = Collections.unmodifiableMap(conditions);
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
    } else if (isLogarithmic && lower < upper && StrictMath.log(lower) == StrictMath.log(upper)) {
      throw refusal(name, "has bounds too close for a log scale; give it a linear scale");
    } else if (isInteger && Math.ceil(lower) > Math.floor(upper)) {
      throw refusal(
          name,
          "is an integer, but there is none from " + lower + " to " + upper + "; widen its bounds");
    } else if (!choices.isEmpty()
        && !(isInteger
            && !isLogarithmic
            && step == 0
            && lower == 0
            && upper == choices.size() - 1)) {
      throw refusal(name, "has choices, which have no scale, step or bounds; leave those out");
    }
    if (step != 0) {
      checkStep(name, isInteger ? Math.ceil(lower) : lower, upper, step, isInteger);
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

  /** One that has no step, and always applies. */
  public Variable(
      String name,
      double lower,
      double upper,
      boolean isInteger,
      boolean isLogarithmic,
      List<String> choices) {
    this(name, lower, upper, isInteger, isLogarithmic, choices, 0, Map.of());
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
    return new Variable(name, lower, upper, isInteger, true, choices, step, when);
  }

  /** This variable with only the values of its lower bound plus a whole number of steps. */
  public Variable withStep(double step) {
    if (step == 0) {
      throw badStep(name, step);
    }
    return new Variable(name, lower, upper, isInteger, isLogarithmic, choices, step, when);
  }

  /**
   * This variable, applying only where another has one of these choices. If it depends on several,
   * all must hold.
   */
  public Variable when(String variable, String... allowed) {
    Map<String, List<String>> conditions = new LinkedHashMap<>(when);
    conditions.put(variable, List.of(allowed));
    return new Variable(name, lower, upper, isInteger, isLogarithmic, choices, step, conditions);
  }

  /** Whether it moves in steps: it is an integer, has choices or has a step. */
  public boolean isDiscrete() {
    return isInteger || step > 0;
  }

  /** Internal, may change in any release: its values, or null unless it is discrete. */
  public @Nullable Grid grid() {
    return isDiscrete() ? new Grid(first(), step > 0 ? step : 1, upper) : null;
  }

  /** Its least value, which a point also holds for it where it does not apply. */
  public double first() {
    return isInteger ? (long) Math.ceil(lower) : lower;
  }

  /** Whether it is a real number on a linear scale. */
  public boolean isPlain() {
    return !isDiscrete() && !isLogarithmic;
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

  private static void checkStep(
      String name, double first, double upper, double step, boolean isInteger) {
    if (!(step > 0 && Double.isFinite(step))) {
      throw badStep(name, step);
    } else if (isInteger && step != Math.rint(step)) {
      throw refusal(
          name, "is an integer with a step of " + step + "; give a whole step, or make it real");
    } else if (Math.max(Math.abs(first), Math.abs(upper)) / step > LARGEST_INTEGER) {
      throw refusal(
          name,
          "has a step of " + step + ", which is lost in rounding; enlarge it or leave it out");
    } else if (first < upper && new Grid(first, step, upper).size() < 2) {
      throw refusal(
          name,
          "has a step of %s, which fits no point after %s and up to %s; give a smaller step or wider bounds"
              .formatted(step, first, upper));
    }
  }

  private static IllegalArgumentException badStep(String name, double step) {
    return refusal(name, "has a step of " + step + "; give a number above 0, or leave it out");
  }

  private static IllegalArgumentException refusal(String name, String fault) {
    return new IllegalArgumentException("variable '" + name + "' " + fault);
  }
}
