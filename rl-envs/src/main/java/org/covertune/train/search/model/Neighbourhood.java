package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.covertune.policy.Policy;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;

/**
 * Coordinates around a policy in which every direction changes its actions about equally, as {@link
 * Mutations} do. An evolution of real episodes has too few of them to learn that shape itself.
 */
public final class Neighbourhood {
  /** The observations are from so many of a model search's last episodes. */
  private static final int EPISODES = 32;

  private static final int OBSERVATIONS = 512;

  /** At a coordinate of 1, as a share of the actions' reach. */
  private static final double ACTION_STEP = 1.5;

  /** The same for a parameter that changes no action, as a share of its own reach. */
  private static final double IDLE_STEP = 5;

  private final Policy center;
  private final ParameterBox box;
  private final Mutations mutations;

  private Neighbourhood(ParameterBox box, Policy center, Transitions table) {
    this.center = center;
    this.box = box;
    mutations = new Mutations(box, table);
    int[] lanes = table.sampler.lanes;
    List<float[]> observations =
        new Random(0)
            .ints(OBSERVATIONS, 0, lanes.length)
            .mapToObj(i -> table.policyInputs(lanes[i]))
            .toList();
    mutations.adapt(box.point(center), observations, ACTION_STEP, IDLE_STEP);
  }

  /** Empty if no model search has left steps. The kind gives the bounds. */
  public static Optional<Neighbourhood> of(Experience experience, Policy kind, Policy center) {
    List<Trace> traces = experience.traces().stream().filter(Trace::isModelData).toList();
    Dataset data =
        new Dataset(
            experience,
            traces.subList(Math.max(0, traces.size() - EPISODES), traces.size()),
            steps -> true);
    ParameterBox box =
        new ParameterBox(kind, new Exploration(experience).actionSize(traces).searched());
    return data.members.isEmpty()
        ? Optional.empty()
        : Optional.of(new Neighbourhood(box, center, new Transitions(data, List.of())));
  }

  /** Returns the parameters at coordinates from -1 to 1. */
  public double[] parameters(double[] coordinates) {
    if (Arrays.stream(coordinates).allMatch(each -> each == 0)) {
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
