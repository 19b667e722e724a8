package org.covertune.train.search.model;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.action.Actions;
import org.covertune.env.action.Slot;
import org.covertune.numerics.Magnitude;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;

/** Random actions for a first model, and the size of action that they show to be of use. */
final class Exploration {
  /** Bounds beyond this many units are taken for a formality, and smaller actions are tried too. */
  private static final double WIDE = 8;

  /** The share of a random action that lasts to the next step. Episodes take these in turn. */
  private static final double[] MEMORIES = {0.9, 0.5, 0.97};

  /** A size is of use while its rewards are within this many times the best size's. */
  private static final double TOLERATED = 3;

  /** The useful share is this many times a size that does well. */
  private static final double ROOM = 3;

  /** An episode whose actions are this many times too large teaches nothing about useful ones. */
  private static final double IRRELEVANT = 10;

  private final Actions actions;
  private final double[] centers;
  private final double[] reaches;

  /** The shares of the reach that are tried, from 1 down. */
  private final double[] sizes;

  Exploration(Experience experience) {
    actions = experience.signals().actions();
    DensePolicy.Scaling output = experience.policy().dense().orElseThrow().output();
    centers = output.shift();
    reaches = reaches(actions);
    double widest = Arrays.stream(reaches).max().orElseThrow();
    int steps = widest < WIDE ? 0 : (int) Math.ceil(StrictMath.log10(widest) - 0.1);
    sizes =
        IntStream.rangeClosed(0, steps)
            .mapToDouble(i -> StrictMath.pow(widest, -i / (double) Math.max(1, steps)))
            .toArray();
  }

  /** Half of each output's range, and 1 where it has none. */
  static double[] reaches(Actions actions) {
    Box range = actions.outputRange();
    return IntStream.range(0, actions.outputs())
        .mapToDouble(i -> (range.high(i) - range.low(i)) / 2)
        .map(half -> half < 1e6 ? half : 1)
        .toArray();
  }

  /** How many sizes of action there are to try. */
  int sizes() {
    return sizes.length;
  }

  /** The noise of the random episode of this index. */
  double[][] randomActions(int index, int steps, Random random) {
    double size = sizes[sizes.length - 1 - index % sizes.length];
    return noise(index, (index / sizes.length) % 3 == 1 ? 0.3 * size : 0.8 * size, steps, random);
  }

  /** An Ornstein-Uhlenbeck process whose deviation is a share of each output's reach. */
  double[][] noise(int index, double share, int steps, Random random) {
    double memory = MEMORIES[index % MEMORIES.length];
    double[][] noise = new double[steps][reaches.length];
    for (int i = 0; i < reaches.length; i++) {
      double value = random.nextGaussian();
      for (int t = 0; t < steps; t++) {
        // Single precision halves what is stored.
        noise[t][i] = (float) (share * reaches[i] * value);
        value = memory * value + Math.sqrt(1 - memory * memory) * random.nextGaussian();
      }
    }
    return noise;
  }

  /** Wide bounds get more room, as their sizes are tried a factor of 10 apart. */
  ActionSize actionSize(List<Trace> traces) {
    if (sizes.length == 1) {
      double share = gentleShare(traces);
      return new ActionSize(share, share, share < 1 ? share : Double.POSITIVE_INFINITY);
    }
    double share = shareOfWideBounds(traces);
    return new ActionSize(
        share,
        Math.min(1, ROOM * share),
        IRRELEVANT * share < 1 ? IRRELEVANT * share / ROOM : Double.POSITIVE_INFINITY);
  }

  private double gentleShare(List<Trace> traces) {
    return actions.outputTypes().stream().allMatch(Slot.Type.REAL::equals)
        ? Gentleness.share(traces, each -> size(Objects.requireNonNull(each.steps()).get()))
        : 1;
  }

  /** Once a proposal is the best, its actions show that. */
  private double shareOfWideBounds(List<Trace> traces) {
    double tolerated = toleratedShare(traces);
    return traces.stream()
        .filter(Trace::isUsable)
        .max(Comparator.comparingDouble(each -> each.outcome().episodeReturn()))
        .filter(
            best -> best.request() == null || best.request().origin().role() != Origin.Role.RANDOM)
        .map(best -> size(Objects.requireNonNull(best.steps()).get()))
        .map(size -> Math.min(tolerated, ROOM * Math.max(size, sizes[sizes.length - 1])))
        .orElse(tolerated);
  }

  /** From the largest size whose random episodes did not do far worse than the best. */
  private double toleratedShare(List<Trace> traces) {
    List<Trace> tried =
        traces.stream()
            .filter(
                each ->
                    each.request() != null
                        && each.request().origin().role() == Origin.Role.RANDOM
                        && each.request().noise(0) != null)
            .toList();
    double[] returns = new double[sizes.length];
    Arrays.setAll(
        returns,
        size ->
            IntStream.range(0, tried.size())
                .filter(i -> sizes.length - 1 - i % sizes.length == size)
                .mapToDouble(i -> tried.get(i).outcome().episodeReturn())
                .filter(Magnitude::isUsable)
                .average()
                .orElse(Double.NEGATIVE_INFINITY));
    double best = Arrays.stream(returns).max().orElseThrow();
    int size =
        IntStream.range(0, sizes.length)
            .filter(i -> returns[i] >= best - (TOLERATED - 1) * Math.abs(best))
            .findFirst()
            .orElse(0);
    return Math.min(1, ROOM * sizes[size]);
  }

  boolean isRelevant(Steps steps, ActionSize size) {
    return Double.isInfinite(size.irrelevant()) || size(steps) < size.irrelevant();
  }

  /** The root mean square of an episode's actions, as a share of the reach. */
  private double size(Steps steps) {
    double squares = 0;
    for (int t = 0; t < steps.length(); t++) {
      double[] action = actions.encode(steps.action(t));
      for (int i = 0; i < action.length; i++) {
        double share = reaches[i] > 0 ? (action[i] - centers[i]) / reaches[i] : 0;
        squares += share * share;
      }
    }
    return Math.sqrt(squares / steps.length() / reaches.length);
  }
}
