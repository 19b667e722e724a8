package org.covertune;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.numerics.Region;
import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;

/**
 * The paper's worst-case counts of evaluations with gradients. Real runs need far fewer. They
 * overflow a {@code long} within a few variables, so they are exact up to 34 digits of any size.
 */
public final class SufficientBudget {
  private static final MathContext PRECISION = MathContext.DECIMAL128;

  private SufficientBudget() {}

  /**
   * The count within which covering ends with a verdict.
   *
   * @throws IllegalArgumentException if a curvature is unknown or a tolerance is 0
   */
  public static BigInteger covering(Settings settings) {
    Problem problem = settings.problem();
    BigDecimal cells = cells(settings, known(problem.objective()), settings.gapTolerance());
    // Each constraint can need its own cover.
    for (Constraint constraint : problem.constraints()) {
      cells =
          cells.add(cells(settings, known(constraint.curvature()), settings.constraintTolerance()));
    }
    return withStart(cells);
  }

  /**
   * The paper's formula for the safe strategy with one constraint. It is no guarantee, as a step of
   * its proof takes the wrong root of a quadratic.
   *
   * @param objectiveSlope the largest norm of the objective's gradient on the domain
   * @param constraintSlope the same for the constraint
   */
  public static BigInteger safe(Settings settings, double objectiveSlope, double constraintSlope) {
    List<Constraint> constraints = settings.problem().constraints();
    if (constraints.size() != 1 || constraints.get(0).curvature().lower() <= 0) {
      throw new IllegalArgumentException(
          "the safe budget is for exactly one strongly convex constraint");
    }
    if (!(objectiveSlope >= 0 && constraintSlope > 0 && Double.isFinite(objectiveSlope))) {
      throw new IllegalArgumentException(
          "the slopes are "
              + objectiveSlope
              + " and "
              + constraintSlope
              + "; give the gradients' largest norms");
    }
    Curvature constraint = constraints.get(0).curvature();
    double kappa =
        known(constraint)
            * (objectiveSlope / (2 * constraintSlope)
                + 2 * known(settings.problem().objective()) / constraint.lower());
    return withStart(cells(settings, kappa, settings.gapTolerance()));
  }

  /** {@code (diameter^2 d constant / tolerance)^(d/2)}, with the box's diameter. */
  private static BigDecimal cells(Settings settings, double constant, double tolerance) {
    if (tolerance == 0) {
      throw new IllegalArgumentException(
          "no budget suffices for a tolerance of 0; give one above 0");
    }
    Region region = settings.coordinates().region();
    int dimension = region.dimension();
    BigDecimal squaredDiameter =
        IntStream.range(0, dimension)
            .mapToObj(i -> BigDecimal.valueOf(region.box().width(i)).pow(2))
            .reduce(BigDecimal.ZERO, BigDecimal::add);
    return squaredDiameter
        .multiply(BigDecimal.valueOf(dimension))
        .multiply(BigDecimal.valueOf(constant))
        .divide(BigDecimal.valueOf(tolerance), PRECISION)
        .pow(dimension, PRECISION)
        .sqrt(PRECISION);
  }

  private static double known(Curvature curvature) {
    if (!curvature.hasLower() || !curvature.hasUpper()) {
      throw new IllegalArgumentException(
          "a sufficient budget needs both ends of every curvature; give Lipschitz constants");
    }
    return curvature.lipschitzConstant();
  }

  private static BigInteger withStart(BigDecimal cells) {
    return cells.setScale(0, RoundingMode.CEILING).toBigIntegerExact().add(BigInteger.ONE);
  }
}
