package org.covertune;

import java.util.Optional;
import org.covertune.problem.Problem;
import org.jspecify.annotations.Nullable;

/**
 * A problem and how to optimize it: everything but the evaluations. Immutable and valid. {@link
 * Optimizer.Builder} makes one and documents each setting.
 */
public final class Settings {
  private final Problem problem;
  private final Strategy strategy;
  private final Gradients gradients;
  private final int budget;
  private final int batchSize;
  private final double gapTolerance;
  private final double constraintTolerance;
  private final double @Nullable [] start;
  private final long seed;
  private final boolean feasibilityFirst;
  private final boolean keepConstants;
  private final boolean guessedConstants;

  Settings(Optimizer.Builder builder) {
    problem = builder.problem;
    strategy = builder.strategy;
    gradients = builder.gradients;
    budget = builder.budget;
    batchSize = builder.batchSize;
    gapTolerance = builder.gapTolerance;
    constraintTolerance = builder.constraintTolerance;
    start = builder.start;
    seed = builder.seed;
    feasibilityFirst = builder.feasibilityFirst;
    keepConstants = builder.keepConstants;
    guessedConstants = builder.guessedConstants;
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
            .gapTolerance(gapTolerance)
            .constraintTolerance(constraintTolerance)
            .seed(seed)
            .feasibilityFirst(feasibilityFirst)
            .keepConstants(keepConstants)
            .guessedConstants(guessedConstants);
    return start == null ? builder : builder.start(start);
  }

  public Problem problem() {
    return problem;
  }

  public Strategy strategy() {
    return strategy;
  }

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
    return gapTolerance;
  }

  /** How far above 0 a constraint may be at the best point; 0 for the safe strategy. */
  public double constraintTolerance() {
    return strategy == Strategy.SAFE ? 0 : constraintTolerance;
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
}
