package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.covertune.policy.Policy;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;

/**
 * Coordinates for an evolution that follows a model search, from the steps that this has seen.
 * Around a policy, every direction changes its actions about equally, as {@link Perturbations} do.
 * An evolution of real episodes has too few of them to learn that shape itself.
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

  private final Policy center;

  private final Perturbations perturbations;

  private Neighbourhood(ParameterBox box, Policy center, Transitions table) {
    this.center = center;
    this.box = box;
    perturbations = new Perturbations(box, table);

    int[] lanes = table.sampler.lanes;
    List<float[]> observations =
        new Random(0)
            .ints(OBSERVATIONS, 0, lanes.length)
            .mapToObj(i -> table.policyInputs(lanes[i]))
            .toList();
    perturbations.adapt(box.point(center), observations, ACTION_STEP, IDLE_STEP);
  }

  /** Empty if no model search has left steps. */
  public static Optional<Neighbourhood> of(Experience experience, Policy center) {
    List<Trace> traces = experience.beforeEvolution();
    Dataset data =
        new Dataset(
            experience, traces.subList(Math.max(0, traces.size() - EPISODES), traces.size()));
    if (data.members.isEmpty()) {
      return Optional.empty();
    }
    Transitions table = new Transitions(data, List.of());
    return Optional.of(
        new Neighbourhood(
            ParameterBox.of(experience, center, data.actionShare, table), center, table));
  }

  /**
   * Returns the parameters at coordinates, which are usually from -1 to 1, and all 0 at the center.
   */
  public double[] parameters(double[] coordinates) {
    if (Arrays.stream(coordinates).allMatch(each -> each == 0)) {
      return center.parameters();
    }
    float[][] change = new float[coordinates.length][];
    Arrays.setAll(change, i -> new float[] {(float) coordinates[i]});
    perturbations.shaped(change);
    double[] point = box.point(center);
    Arrays.setAll(point, i -> point[i] + change[i][0]);
    return box.policy(point).parameters();
  }
}
