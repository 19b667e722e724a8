package org.covertune;

import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import org.covertune.problem.Variable;
import org.jspecify.annotations.Nullable;

/**
 * A problem and how to optimize it: everything but the evaluations. Immutable and valid. {@link
 * Optimizer.Builder} makes one and documents each setting.
 */
public final class Settings {
  private static final double GAP_TOLERANCE = 1e-3;
  private static final double CONSTRAINT_TOLERANCE = 1e-5;

  private final Problem problem;
  private final Strategy strategy;
  private final Gradients gradients;
  private final int budget;
  private final int batchSize;
  private final OptionalDouble gapTolerance;
  private final OptionalDouble constraintTolerance;
  private final boolean noisy;
  private final CoordinateMap coordinates;
  private final double @Nullable [] start;
  private final long seed;
  private final boolean feasibilityFirst;
  private final boolean keepConstants;
  private final boolean guessedConstants;

  Settings(Optimizer.Builder builder) {
    problem = builder.problem;
    strategy = builder.strategy;
    noisy = builder.noisy;
    boolean isDiscrete = problem.domain().variables().stream().anyMatch(Variable::isDiscrete);
    gradients =
        noisy || isDiscrete || problem.hasFront() ? Gradients.FINITE_DIFFERENCE : builder.gradients;
    budget = builder.budget;
    batchSize = builder.batchSize;
    gapTolerance = builder.gapTolerance;
    constraintTolerance = builder.constraintTolerance;
    if (builder.start != null) {
      problem.domain().require("the start", builder.start);
    }
    start = builder.start == null ? null : problem.domain().canonical(builder.start);
    seed = builder.seed;
    feasibilityFirst = builder.feasibilityFirst;
    keepConstants = builder.keepConstants;
    guessedConstants = builder.guessedConstants;
    coordinates =
        new CoordinateMap(
            problem.domain(),
            strategy == Strategy.AUTO && !hasConstants(),
            gradients == Gradients.FINITE_DIFFERENCE);
    SettingsCheck.check(this);
  }

  /** A builder that holds these settings. */
  public Optimizer.Builder toBuilder() {
    Optimizer.Builder builder =
        Optimizer.builder(problem)
            .strategy(strategy)
            .gradients(gradients)
            .budget(budget)
            .batchSize(batchSize)
            .noisy(noisy)
            .seed(seed)
            .feasibilityFirst(feasibilityFirst)
            .keepConstants(keepConstants)
            .guessedConstants(guessedConstants);
    gapTolerance.ifPresent(builder::gapTolerance);
    constraintTolerance.ifPresent(builder::constraintTolerance);
    return start == null ? builder : builder.start(start);
  }

  public Problem problem() {
    return problem;
  }

  public Strategy strategy() {
    return strategy;
  }

  /**
   * Values alone are used under declared noise, with a discrete variable, and with several
   * objectives.
   */
  public Gradients gradients() {
    return gradients;
  }

  public int budget() {
    return budget;
  }

  public int batchSize() {
    return batchSize;
  }

  public double gapTolerance() {
    return gapTolerance.orElse(GAP_TOLERANCE);
  }

  /**
   * False if neither a gap tolerance nor a curvature constant was given. Nothing then says what a
   * small gap is, so the run spends its budget.
   */
  public boolean hasGapTolerance() {
    return gapTolerance.isPresent() || hasConstants() || coordinates.axes().isEmpty();
  }

  /**
   * False if neither a constraint tolerance nor a curvature constant was given. The tolerance then
   * shrinks with a constraint whose values are all far below 1.
   */
  public boolean hasConstraintTolerance() {
    return constraintTolerance.isPresent() || hasConstants();
  }

  /** Whether noise was declared. It can also be noticed. */
  public boolean noisy() {
    return noisy;
  }

  /** How far above 0 a constraint may be at the best point; 0 for the safe strategy. */
  public double constraintTolerance() {
    return strategy == Strategy.SAFE ? 0 : constraintTolerance.orElse(CONSTRAINT_TOLERANCE);
  }

  public Optional<double[]> start() {
    return Optional.ofNullable(start).map(double[]::clone);
  }

  public long seed() {
    return seed;
  }

  public boolean feasibilityFirst() {
    return feasibilityFirst;
  }

  public boolean keepConstants() {
    return keepConstants;
  }

  public boolean guessedConstants() {
    return guessedConstants;
  }

  CoordinateMap coordinates() {
    return coordinates;
  }

  /** Whether some function has a curvature constant. */
  public boolean hasConstants() {
    return IntStream.rangeClosed(0, problem.constraints().size())
        .anyMatch(k -> !Translation.stated(problem, k).equals(Curvature.unknown()));
  }
}
