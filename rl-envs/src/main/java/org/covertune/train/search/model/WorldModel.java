package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.covertune.numerics.Perceptron;
import org.jspecify.annotations.Nullable;

/**
 * An environment as learned from its steps. Two networks are fitted apart, and where they disagree
 * neither is to be trusted, as in Chua et al., "Deep Reinforcement Learning in a Handful of Trials
 * using Probabilistic Dynamics Models", NeurIPS 2018. Immutable.
 */
final class WorldModel {
  static final int MEMBERS = 2;

  private static final int MOST_BATCHES = 3_000;
  private static final int LEAST_BATCHES = 500;

  /** The networks are in doubt where they disagree more than on this share of the real steps. */
  private static final double SURE_SHARE = 0.9;

  final Transitions table;
  final List<Perceptron> members;
  final @Nullable Flags flags;
  final @Nullable Endings endings;

  /** The parts of the observation that are {@linkplain Timetables read} and not predicted. */
  final int[] timetables;

  /** Whether {@link Twins} might show that a part is a timetable, or that one is not after all. */
  final boolean wantsTwins;

  /** Each target's weight in a disagreement, such that 1 is the limit of being sure. */
  final float[] disagreement;

  final Residuals residuals;

  WorldModel(Transitions steps, long seed) {
    this(steps, seed, new float[MEMBERS][0]);
  }

  /** Takes each member's parameters from an earlier fit to these steps, or none to fit it. */
  WorldModel(Transitions steps, long seed, float[][] known) {
    long[] seeds = new SplittableRandom(seed).longs(MEMBERS + 2).toArray();
    table = Potential.separate(steps, seeds[MEMBERS + 1]);
    Twins twins = new Twins(table.data);
    timetables = Timetables.find(table, twins);
    int[] flagged =
        IntStream.range(0, table.observations)
            .filter(j -> Arrays.binarySearch(timetables, j) < 0 && Flags.isFlag(table, j))
            .toArray();
    int[] jumping = IntStream.concat(Arrays.stream(timetables), Arrays.stream(flagged)).toArray();
    Dynamics dynamics = new Dynamics(table, jumping);
    int batches = Math.min(MOST_BATCHES, LEAST_BATCHES + 4 * table.size);

    members =
        IntStream.range(0, MEMBERS)
            .parallel()
            .mapToObj(m -> dynamics.fit(batches, seeds[m], known[m]))
            .toList();

    List<float[][]> predictions =
        members.parallelStream().map(member -> member.outputs(table.inputs)).toList();
    flags =
        flagged.length == 0
            ? null
            : new Flags(table, flagged, arrivals(predictions, timetables), seeds[MEMBERS]);
    endings = Endings.fit(table, () -> arrivals(predictions, jumping), seeds[MEMBERS]);
    disagreement = disagreementWeights(predictions, dynamics.units);
    residuals = new Residuals(table, predictions, jumping);
    wantsTwins =
        twins.isEmpty()
            ? IntStream.range(0, table.observations).anyMatch(residuals::isUnexplained)
            : IntStream.of(timetables).anyMatch(twins::agreeOn);
  }

  boolean isFinite() {
    return members.stream().allMatch(Perceptron::isFinite)
        && (flags == null || flags.network.isFinite())
        && (endings == null || endings.network().isFinite());
  }

  /**
   * The observation after each step as the members take turns to predict it, but for known parts.
   */
  private float[][] arrivals(List<float[][]> predictions, int[] known) {
    float[][] arrivals = new float[table.observations][table.size];
    for (int j = 0; j < arrivals.length; j++) {
      for (int l = 0; l < table.size; l++) {
        arrivals[j][l] = table.inputs[j][l] + predictions.get(l % MEMBERS)[j][l];
      }
    }
    for (int j : known) {
      for (int l = 0; l < table.size; l++) {
        arrivals[j][l] = table.after(j, l);
      }
    }
    return arrivals;
  }

  /** Only the observation's change and the reward count, each in the unit of what is hard in it. */
  private float[] disagreementWeights(List<float[][]> predictions, double[] units) {
    int[] counted =
        IntStream.rangeClosed(0, table.observations).filter(j -> units[j] > 1e-12).toArray();
    int[] lanes = table.sampler.lanes;
    double[] squares = new double[lanes.length];
    for (int j : counted) {
      for (int l = 0; l < lanes.length; l++) {
        double difference =
            (predictions.get(0)[j][lanes[l]] - predictions.get(1)[j][lanes[l]]) / units[j];
        squares[l] += difference * difference;
      }
    }
    Arrays.sort(squares);
    double limit = Math.sqrt(Math.max(1e-6, squares[(int) (SURE_SHARE * lanes.length)]));
    float[] weights = new float[table.observations + 1];
    for (int j : counted) {
      weights[j] = (float) (1 / (units[j] * limit));
    }
    return weights;
  }
}
