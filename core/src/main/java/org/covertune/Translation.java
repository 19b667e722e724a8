package org.covertune;

import java.util.List;
import java.util.stream.IntStream;
import org.covertune.coordinates.CoordinateMap;
import org.covertune.numerics.Magnitude;
import org.covertune.numerics.Vectors;
import org.covertune.problem.Curvature;
import org.covertune.problem.Direction;
import org.covertune.problem.Evaluation;
import org.covertune.problem.Problem;
import org.covertune.problem.Sample;
import org.covertune.surrogate.Measurement;
import org.covertune.surrogate.Model;
import org.covertune.surrogate.Texture;
import org.covertune.surrogate.Tolerances;
import org.jspecify.annotations.Nullable;

/** Checks a user's evaluation and puts it in the solver's terms. */
final class Translation {
  private Translation() {}

  /** 1 if the objective is minimized, else -1. */
  static int sign(Problem problem) {
    return sign(problem, 0);
  }

  /** The same for any of a {@link Measurement}'s functions. */
  static int sign(Problem problem, int function) {
    int objective = objective(problem, function);
    Direction direction =
        objective > 0 ? problem.objectives().get(objective).direction() : problem.direction();
    return objective < 0 || direction == Direction.MINIMIZE ? 1 : -1;
  }

  /** Which objective a {@link Measurement}'s function is; -1 for a constraint. */
  private static int objective(Problem problem, int function) {
    int constraints = problem.constraints().size();
    return function == 0 ? 0 : function > constraints ? function - constraints : -1;
  }

  /** The name of a {@link Measurement}'s function. */
  static String name(Problem problem, int function) {
    int objective = objective(problem, function);
    if (objective < 0) {
      return problem.constraints().get(function - 1).name();
    }
    return problem.hasFront() ? problem.objectives().get(objective).name() : "objective";
  }

  static Curvature stated(Problem problem, int function) {
    return function == 0
        ? problem.objective()
        : problem.constraints().get(function - 1).curvature();
  }

  /** Takes a curvature between the user's terms and the solver's, either way. */
  static Curvature oriented(Problem problem, int function, Curvature curvature) {
    return function == 0 && sign(problem) < 0 ? curvature.negated() : curvature;
  }

  /** What is done with an evaluation's gradients. */
  enum Use {
    REQUIRED,
    OPTIONAL,
    IGNORED
  }

  /** Returns null for a failed evaluation. */
  static @Nullable Measurement measurement(
      Settings settings, Trial trial, Evaluation evaluation, Use use) {
    if (evaluation.isFailed()) {
      return null;
    }
    Problem problem = settings.problem();
    int count = problem.constraints().size();
    requireCount(trial, "objectives", evaluation.objectives(), problem.objectiveCount());
    requireCount(trial, "constraints", evaluation.constraints(), count);
    CoordinateMap coordinates = settings.coordinates();
    double[] values = new double[count + problem.objectiveCount()];
    double[] @Nullable [] gradients = new double[values.length][];
    for (int k = 0; k < values.length; k++) {
      int objective = objective(problem, k);
      Sample sample =
          objective >= 0
              ? evaluation.objectives().get(objective)
              : evaluation.constraints().get(k - 1);
      double[] gradient = sample.gradient();
      if (gradient.length != problem.dimension() && (sample.hasGradient() || use == Use.REQUIRED)) {
        throw new IllegalArgumentException(
            "the gradient of '"
                + name(problem, k)
                + "' in trial "
                + trial.id()
                + " has "
                + gradient.length
                + " numbers; give one for each of the "
                + problem.dimension()
                + " variables"
                + (sample.hasGradient() ? "" : ", or set gradients to finite-difference"));
      }
      if (!Magnitude.isUsable(sample.value()) || !Magnitude.isUsable(gradient)) {
        throw new IllegalArgumentException(
            "'"
                + name(problem, k)
                + "' in trial "
                + trial.id()
                + " has a value or gradient beyond "
                + Magnitude.LARGEST
                + "; rescale the function, or tell a failed evaluation");
      }
      int sign = sign(problem, k);
      values[k] = sign * sample.value();
      if (coordinates.axes().isEmpty()) {
        gradients[k] = new double[0];
      } else if (sample.hasGradient() && use != Use.IGNORED && !coordinates.solvesEqualities()) {
        double[] slopes = Vectors.scaled(sign, coordinates.gradient(trial.x(), gradient));
        gradients[k] = Magnitude.isUsable(slopes) ? slopes : null;
      }
    }
    return new Measurement(trial.id(), coordinates.point(trial.x()), values, gradients);
  }

  private static void requireCount(Trial trial, String kind, List<Sample> samples, int count) {
    if (samples.size() != count) {
      throw new IllegalArgumentException(
          "the evaluation of trial %s has %s %s, but the problem has %s; give one for each, in order"
              .formatted(trial.id(), samples.size(), kind, count));
    }
  }

  /** A model with no evaluations. */
  static Model model(Settings settings) {
    Problem problem = settings.problem();
    CoordinateMap coordinates = settings.coordinates();
    Model model =
        new Model(
            coordinates.region(),
            IntStream.rangeClosed(0, problem.constraints().size())
                .mapToObj(k -> oriented(problem, k, stated(problem, k)))
                .map(stated -> coordinates.solvesEqualities() ? Curvature.unknown() : stated)
                .toList(),
            problem.objectiveCount(),
            settings.keepConstants(),
            settings.strategy() == Strategy.AUTO,
            new Tolerances(
                coordinates.region().box(),
                1 + problem.constraints().size(),
                settings.hasGapTolerance() ? settings.gapTolerance() : 0,
                settings.constraintTolerance(),
                !settings.hasConstraintTolerance()));
    if (settings.noisy() && !coordinates.axes().isEmpty()) {
      model.notice(Texture.NOISY);
    } else if (coordinates.isDiscrete() || (problem.hasFront() && !coordinates.axes().isEmpty())) {
      model.notice(Texture.STEPPED);
    }
    return model;
  }
}
