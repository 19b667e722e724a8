package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.Perceptron;
import org.covertune.train.search.Checkpoint;
import org.covertune.train.search.Setting;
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

  /**
   * The networks are in disagreement where they disagree more than on this share of the real steps.
   */
  private static final double SURE_SHARE = 0.9;

  final Transitions table;
  final List<Perceptron> members;

  final @Nullable Terminations terminations;
  final @Nullable Terminations settlement;

  /** The parts of the observation that are {@linkplain ExogenousInputs read} and not predicted. */
  final int[] exogenous;

  /**
   * Whether {@link SeedPairs} might show that a part is exogenous, or that one is not after all.
   */
  final boolean wantsSeedPair;

  /** Each target's weight in a disagreement, such that 1 is the limit of being sure. */
  final float[] disagreement;

  final Residuals residuals;

  /** What must be added to the members' outputs. */
  final Quadratics quadratics;

  WorldModel(Transitions steps, long seed) {
    this(steps, seed, null);
  }

  /** Takes any checkpoint of the {@link #state} of an earlier fit to these steps. */
  WorldModel(Transitions steps, long seed, @Nullable Checkpoint known) {
    long[] seeds = new SplittableRandom(seed).longs(MEMBERS + 2).toArray();
    table = Setting.MODEL_POTENTIAL.isOn() ? Potential.separate(steps, seeds[MEMBERS + 1]) : steps;
    SeedPairs pairs = new SeedPairs(table.data);
    exogenous = Setting.MODEL_EXOGENOUS.isOn() ? ExogenousInputs.find(table, pairs) : new int[0];
    quadratics = new Quadratics(table);
    Dynamics dynamics = new Dynamics(table, quadratics.rests(), exogenous);
    int batches = Math.min(MOST_BATCHES, LEAST_BATCHES + 4 * table.size);

    members = IntStream.range(0, MEMBERS).mapToObj(m -> dynamics.network(seeds[m])).toList();
    if (known == null || !known.fill(state())) {
      IntStream.range(0, MEMBERS)
          .parallel()
          .forEach(m -> dynamics.fit(members.get(m), batches, seeds[m]));
    }
    List<float[][]> predictions =
        members.parallelStream().map(member -> member.outputs(table.inputs)).toList();
    predictions.forEach(each -> quadratics.addTo(each, table.inputs, table.size));
    terminations =
        Terminations.early(table, () -> arrivals(predictions, exogenous), seeds[MEMBERS]);
    settlement =
        Terminations.atHorizon(table, () -> arrivals(predictions, exogenous), seeds[MEMBERS]);
    disagreement = disagreementWeights(predictions, dynamics.units);
    residuals = new Residuals(table, predictions, exogenous);
    wantsSeedPair =
        pairs.isEmpty()
            ? IntStream.range(0, table.observations).anyMatch(residuals::isUnexplained)
            : IntStream.of(exogenous).anyMatch(pairs::agreeOn);
  }

  /** The arrays of the members' weights. */
  List<float[]> state() {
    return members.stream().flatMap(Perceptron::state).toList();
  }

  boolean isFinite() {
    return members.stream().allMatch(Perceptron::isFinite)
        && Stream.of(terminations, settlement)
            .allMatch(each -> each == null || each.network().isFinite());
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
