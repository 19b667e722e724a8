package org.covertune.train.search.critic;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.DensePolicy;
import org.covertune.numerics.AdamW;
import org.covertune.numerics.Backpropagation;
import org.covertune.numerics.DenseNetwork;
import org.covertune.numerics.Unit;
import org.covertune.policy.Policy;
import org.covertune.train.search.Setting;
import org.covertune.train.search.WhitenedWeights;
import org.covertune.train.search.WhitenedWeights.Place;
import org.covertune.train.search.Whitening;
import org.jspecify.annotations.Nullable;

/** A policy as a network on whitened inputs, which follows the slopes of a {@link Critic}. */
final class PolicyNetwork {
  final Policy kind;
  final WhitenedWeights weights;
  private final ActionCoding coding;
  private final DenseNetwork network;
  private final DenseNetwork average;
  private final AdamW adam;
  private final Backpropagation pass;
  private final float[][] actions;

  /** The weights that are not tuned, and their values. */
  private final List<Place> frozen = new ArrayList<>();

  /** The deviation of the noise on its actions while it learns. */
  float smoothing;

  private double[][][] given = {};

  /** The running mean square of the critic's slopes, which sets their unit. */
  private final float[] steepness = new float[1];

  PolicyNetwork(Policy kind, ActionCoding coding, SplittableRandom random) {
    this.kind = kind;
    this.coding = coding;
    weights = new WhitenedWeights(kind);
    List<DensePolicy.Layer> layers = kind.dense().orElseThrow().layers();
    int[] sizes =
        IntStream.concat(
                IntStream.of(layers.get(0).inputs()),
                layers.stream().mapToInt(DensePolicy.Layer::outputs))
            .toArray();
    network =
        new DenseNetwork(
            sizes,
            layers.stream().map(each -> Unit.valueOf(each.activation().name())).toList(),
            false);

    for (int l = 0; l < layers.size(); l++) {
      boolean isHidden = l < layers.size() - 1;
      // Without biases, tanh units could only make odd functions.
      network.randomize(l, isHidden ? 0.7 : 0.05 * coding.share, isHidden ? 0.5 : 0, random);
      for (int i = 0; i <= sizes[l]; i++) {
        for (int o = 0; o < sizes[l + 1]; o++) {
          if (!weights.isTuned(new Place(l, i, o))) {
            frozen.add(new Place(l, i, o));
          }
        }
      }
    }
    average = network.copy();
    adam = new AdamW(network, coding.share);
    pass = new Backpropagation(network, Setting.CRITIC_BATCH.count());
    actions = new float[Setting.CRITIC_BATCH.count()][coding.size];
  }

  /**
   * Must be called before it runs on inputs in other coordinates. Its tuned weights stay, unless it
   * is to take the policy's own.
   */
  void whiten(Whitening whitening, boolean takesOwn) {
    given = weights.matrices(whitening);
    set(takesOwn ? weights.places : List.of(), given);
    set(frozen, given);
    if (takesOwn) {
      average.approach(network, 1);
    }
  }

  private void set(List<Place> places, double[][][] matrices) {
    for (Place at : places) {
      network.row(at.layer(), at.row())[at.column()] =
          (float) matrices[at.layer()][at.row()][at.column()];
    }
  }

  /**
   * Its parameters, or those of a random policy whose sums differ from its own by about a
   * deviation.
   */
  double[] parameters(Whitening whitening, double deviation, RandomGenerator random) {
    double[] whitened = new double[weights.places.size()];
    for (int p = 0; p < whitened.length; p++) {
      Place at = weights.places.get(p);
      double size =
          deviation
              * (at.layer() == network.layers() - 1 ? coding.share : 1)
              / Math.sqrt(network.size(at.layer()) + 1);
      whitened[p] = average.row(at.layer(), at.row())[at.column()] + size * random.nextGaussian();
    }
    return weights.conversion(whitening).parameters(whitened);
  }

  /** Returns its noisy actions, which the next call overwrites. */
  float[][] act(
      float[][] inputs,
      boolean[] @Nullable [] forbidden,
      boolean areSettled,
      SplittableRandom random) {
    for (int b = 0; b < inputs.length; b++) {
      System.arraycopy(inputs[b], 0, pass.inputs[b], 0, network.size(0));
    }
    pass.run();
    for (int b = 0; b < inputs.length; b++) {
      coding.act(pass.outputs[b], forbidden[b], smoothing, areSettled, random, actions[b]);
    }
    return actions;
  }

  /** The outputs from which it last acted. */
  float[][] outputs() {
    return pass.outputs;
  }

  /**
   * One step down the slopes of a loss along the actions that it last gave. The average then moves
   * a share of the way.
   */
  void descend(float[][] slopes, double rate, float averaging) {
    float usual = (float) Math.sqrt(steepness[0]);
    float squares = 0;
    for (int b = 0; b < slopes.length; b++) {
      System.arraycopy(slopes[b], 0, pass.outputSlopes[b], 0, coding.size);
      coding.passBack(pass.outputs[b], pass.outputSlopes[b]);
      for (int o = 0; o < coding.size; o++) {
        squares += slopes[b][o] * slopes[b][o];
      }
    }
    steepness[0] += 0.02f * (squares / (slopes.length * coding.size) - steepness[0]);
    pass.findGradients((float) Setting.CRITIC_PULL.value() * usual);
    adam.descend(pass, rate, kind.hasStart() ? 0 : Setting.CRITIC_POLICY_DECAY.value());
    set(frozen, given);
    average.approach(network, averaging);
  }

  Stream<float[]> state() {
    return Stream.of(network.state(), average.state(), adam.state(), Stream.of(steepness))
        .flatMap(rows -> rows);
  }
}
