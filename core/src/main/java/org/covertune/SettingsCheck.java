package org.covertune;

import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/** Refuses settings that cannot run, before anything is evaluated. */
final class SettingsCheck {
  private SettingsCheck() {}

  static void check(Settings settings) {
    atLeastOne("budget", settings.budget());
    atLeastOne("batchSize", settings.batchSize());
    tolerance("gapTolerance", settings.gapTolerance());
    tolerance("constraintTolerance", settings.constraintTolerance());
    if (settings.strategy() != Strategy.AUTO) {
      checkRough(settings);
    }
    if (settings.strategy() == Strategy.SAFE) {
      checkSafe(settings);
    }
    if (settings.gradients() == Gradients.FINITE_DIFFERENCE
        && !settings.coordinates().isTied()
        && !settings.coordinates().region().hasInterior()) {
      throw new IllegalArgumentException(
          "the domain is flat, so a finite-difference probe would leave it; write each equality as two opposite rows and use no ball, or give gradients");
    }
  }

  private static void checkRough(Settings settings) {
    String cause =
        settings.problem().domain().variables().stream()
            .filter(Variable::isDiscrete)
            .map(variable -> "variable '" + variable.name() + "' moves in steps")
            .findFirst()
            .orElse(
                settings.problem().hasFront()
                    ? "the problem has several objectives"
                    : settings.noisy() ? "the objective is noisy" : "");
    if (!cause.isEmpty()) {
      throw new IllegalArgumentException(
          cause + ", so there is no bound for this strategy to follow; choose the strategy auto");
    }
  }

  private static void checkSafe(Settings settings) {
    Problem problem = settings.problem();
    if (settings.gradients() != Gradients.GIVEN) {
      throw notSafe(
          "exact gradients, as a finite-difference probe could violate a constraint",
          "give gradients");
    }
    if (!problem.domain().variables().stream().allMatch(Variable::isPlain)) {
      throw notSafe("variables on a linear scale", "take the logarithm yourself");
    }
    if (settings.start().isEmpty()) {
      throw notSafe("a feasible start", "give a start");
    }
    if (settings.guessedConstants()) {
      throw notSafe("constants that are known, not guessed", "give known ones");
    }
    Curvature objective = problem.objective();
    if (!(problem.direction() == Direction.MINIMIZE
        ? objective.hasLower()
        : objective.hasUpper())) {
      throw notSafe("the objective's curvature", "give its lipschitz constant");
    }
    for (Constraint constraint : problem.constraints()) {
      if (!(constraint.curvature().lower() > 0 && constraint.curvature().hasUpper())) {
        throw notSafe(
            "constraint '" + constraint.name() + "' to be strongly convex and smooth",
            "give its strongConvexity and lipschitz constants");
      }
    }
  }

  private static IllegalArgumentException notSafe(String need, String mend) {
    return new IllegalArgumentException(
        "the safe strategy needs " + need + "; " + mend + ", or choose another strategy");
  }

  private static void atLeastOne(String name, int value) {
    if (value < 1) {
      throw new IllegalArgumentException(name + " is " + value + "; give 1 or more");
    }
  }

  private static void tolerance(String name, double value) {
    if (!(value >= 0 && Double.isFinite(value))) {
      throw new IllegalArgumentException(
          name + " is " + value + "; give a finite number of 0 or more");
    }
  }
}
