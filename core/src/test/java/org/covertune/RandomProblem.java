package org.covertune;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Constraint;
import org.covertune.problem.Curvature;
import org.covertune.problem.Domain;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;

/** Random smooth functions on {@code [-3, 3]^d}, with one point that is known to be feasible. */
final class RandomProblem {
  final Random random;
  final double[] feasible;
  final RandomFunction objective;
  final List<RandomFunction> constraints = new ArrayList<>();
  final Problem.Builder builder = Problem.builder();

  RandomProblem(long seed, int dimension) {
    random = new Random(new SplittableRandom(seed).nextLong());
    feasible = random.doubles(dimension, -2.5, 2.5).toArray();
    objective = RandomFunction.wavy(random, dimension);
    for (int i = 0; i < dimension; i++) {
      builder.variable("x" + i, -3, 3);
    }
    builder.minimize(objective.curvature());
  }

  RandomProblem withConstraints(int count, boolean convex) {
    for (int k = 0; k < count; k++) {
      RandomFunction function =
          convex
              ? RandomFunction.stronglyConvex(random, feasible.length)
              : RandomFunction.wavy(random, feasible.length);
      constraints.add(function.through(feasible, -random.nextDouble(0.01, 1)));
      builder.subjectTo("h" + constraints.size(), function.curvature());
    }
    return this;
  }

  /** Cuts the box by two rows and a ball that leave the feasible point inside. */
  RandomProblem withWalls() {
    for (int r = 0; r < 2; r++) {
      double[] normal = random.doubles(feasible.length, -1, 1).toArray();
      builder.linear(normal, Vectors.dot(normal, feasible) + random.nextDouble(0.05, 1));
    }
    double[] center = random.doubles(feasible.length, -3, 3).toArray();
    builder.ball(center, Vectors.distance(center, feasible) + random.nextDouble(0.05, 1));
    return this;
  }

  Optimizer.Builder optimizer() {
    return Optimizer.builder(builder.build());
  }

  /** The problem with three in four of its ranges declared to hold everywhere, as all do. */
  Problem mostlyEverywhere() {
    return everywhereIf(() -> random.nextInt(4) > 0);
  }

  Problem everywhereIf(BooleanSupplier declares) {
    UnaryOperator<Curvature> declared =
        range -> declares.getAsBoolean() ? range.everywhere() : range;
    Problem plain = builder.build();
    return new Problem(
        plain.domain(),
        plain.direction(),
        declared.apply(plain.objective()),
        plain.constraints().stream()
            .map(each -> new Constraint(each.name(), declared.apply(each.curvature())))
            .toList());
  }

  Evaluation at(double[] x) {
    return Evaluation.of(
        objective.at(x), constraints.stream().map(function -> function.at(x)).toList());
  }

  /** The least objective among many feasible samples, which the true minimum is not above. */
  double sampledMinimum() {
    Domain domain = builder.build().domain();
    double[] best = feasible;
    for (int i = 0; i < 6_000; i++) {
      // The second half closes in on the best so far.
      double reach = i < 3_000 ? 3 : Math.pow(10, -random.nextDouble(6));
      double[] x =
          Vectors.plus(
              i < 3_000 ? new double[best.length] : best,
              reach,
              random.doubles(best.length, -1, 1).toArray());
      x = Arrays.stream(x).map(value -> Math.max(-3, Math.min(3, value))).toArray();
      if (objective.at(x).value() < objective.at(best).value()
          && domain.region().contains(x)
          && at(x).constraints().stream().allMatch(sample -> sample.value() <= 0)) {
        best = x;
      }
    }
    return objective.at(best).value();
  }
}
