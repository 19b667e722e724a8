package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.covertune.policy.Policy;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.jspecify.annotations.Nullable;

/**
 * Coordinates for an evolution that follows a model search, from the steps that this has seen.
 * Around a policy, every direction changes its actions about equally, as {@link Mutations} do. An
 * evolution of real episodes has too few of them to learn that shape itself.
 */
public final class Neighbourhood {
  /** The observations are from so many of a model search's last episodes. */
  private static final int EPISODES = 32;

  private static final int OBSERVATIONS = 512;

  /** At a coordinate of 1, as a share of the actions' reach. */
  private static final double ACTION_STEP = 1.5;

  /** The same for a parameter that changes no action, as a share of its own reach. */
  private static final double IDLE_STEP = 5;

  private final ParameterBox box;

  /** Null for the whole box. */
  private final @Nullable Policy center;

  private final Mutations mutations;

  private Neighbourhood(ParameterBox box, @Nullable Policy center, Transitions table) {
    this.center = center;
    this.box = box;
    mutations = new Mutations(box, table);
    if (center != null) {
      int[] lanes = table.sampler.lanes;
      List<float[]> observations =
          new Random(0)
              .ints(OBSERVATIONS, 0, lanes.length)
              .mapToObj(i -> table.policyInputs(lanes[i]))
              .toList();
      mutations.adapt(box.point(center), observations, ACTION_STEP, IDLE_STEP);
    }
  }

  /**
   * Empty if no model search has left steps.
   *
   * @param center null to search among all policies of the kind
   */
  public static Optional<Neighbourhood> of(
      Experience experience, Policy kind, @Nullable Policy center) {
    List<Trace> traces = experience.traces().stream().filter(Trace::isModelData).toList();
    Dataset data =
        new Dataset(
            experience,
            traces.subList(
                center == null ? 0 : Math.max(0, traces.size() - EPISODES), traces.size()),
            steps -> true);
    if (data.members.isEmpty()) {
      return Optional.empty();
    }
    Transitions table = new Transitions(data, List.of());
    double share = center == null ? 1 : ActionSize.of(experience, traces).searched();
    return Optional.of(
        new Neighbourhood(ParameterBox.of(experience, kind, share, table), center, table));
  }

  /** Around a center, that is the only policy that has any. */
  public double[] coordinates(Policy policy) {
    return center == null ? box.point(policy) : new double[box.dimension()];
  }

  /** Returns the parameters at coordinates, which are usually from -1 to 1. */
  public double[] parameters(double[] coordinates) {
    if (center == null) {
      return box.policy(coordinates).parameters();
    } else if (Arrays.stream(coordinates).allMatch(each -> each == 0)) {
      return center.parameters();
    }
    float[][] change = new float[coordinates.length][];
    Arrays.setAll(change, i -> new float[] {(float) coordinates[i]});
    mutations.shaped(change);
    double[] point = box.point(center);
    Arrays.setAll(point, i -> point[i] + change[i][0]);
    return box.policy(point).parameters();
  }
}
