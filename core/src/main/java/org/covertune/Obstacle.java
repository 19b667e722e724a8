package org.covertune;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;

/** What keeps a result from being {@link Certificate#PROVEN}. */
enum Obstacle {
  FRONT,
  ROUGH,
  EQUALITY,
  NARROW_LOG_SCALE,
  CONTRADICTION,
  MISSING_CONSTANT,
  GUESS,
  DOUBT;

  /**
   * Whether a function to be minimized has the constants for a proof. The error of a finite
   * difference depends on both ends of the curvature.
   */
  static boolean suffices(Curvature stated, Settings settings) {
    return stated.hasLower() && (settings.gradients() == Gradients.GIVEN || stated.hasUpper());
  }

  /** The solvers take a logarithm as exact, which it is not on a range of a few million ulps. */
  static boolean isLostInRounding(Variable variable) {
    if (!variable.isLogarithmic() || variable.lower() == variable.upper()) {
      return false;
    }
    double upper = StrictMath.log(variable.upper());
    return upper - StrictMath.log(variable.lower()) < 1e7 * Math.ulp(Math.max(1, Math.abs(upper)));
  }

  /** The cause and the mend. */
  String explain(Settings settings, List<Contradiction> contradictions) {
    return switch (this) {
      case FRONT ->
          "it has several objectives, and nothing bounds a front. A proof needs one objective; state the others as constraints";
      case ROUGH ->
          "its functions are noisy or move in steps, as with an integer variable, and no curvature constant holds for those. A proof needs smooth functions of real variables";
      case EQUALITY ->
          "with finite differences, the constants are not used under an equality. Give gradients, or solve the equality for one variable yourself";
      case NARROW_LOG_SCALE ->
          "a variable's range is so narrow that the rounding of its logarithm matters. Give it a linear scale";
      case CONTRADICTION ->
          contradictions.get(0).message()
              + ". Give a true constant, and import the evaluations into a new study";
      case MISSING_CONSTANT ->
          missing(settings)
              + ". Give each, or a lipschitz constant, and import the evaluations into a new study";
      case GUESS ->
          "guessedConstants says that the constants may be false. Give known ones, and import the evaluations into a new study";
      case DOUBT ->
          "the check that the functions are free of noise has not ended. Let the run go on for a few trials";
    };
  }

  private static String missing(Settings settings) {
    Problem problem = settings.problem();
    return IntStream.rangeClosed(0, problem.constraints().size())
        .filter(
            k ->
                !suffices(
                    Translation.oriented(problem, k, Translation.stated(problem, k)), settings))
        .mapToObj(
            k ->
                (k == 0 ? "the objective" : "constraint '" + Translation.name(problem, k) + "'")
                    + " lacks "
                    + keys(settings, k))
        .collect(Collectors.joining(", and "));
  }

  private static String keys(Settings settings, int function) {
    Curvature stated = Translation.stated(settings.problem(), function);
    if (settings.gradients() == Gradients.GIVEN) {
      return function == 0 && Translation.sign(settings.problem()) < 0
          ? "maxCurvature"
          : "minCurvature";
    }
    return stated.hasLower()
        ? "maxCurvature"
        : stated.hasUpper() ? "minCurvature" : "minCurvature and maxCurvature";
  }
}
