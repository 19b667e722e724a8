package org.covertune.train.search;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.env.Box;
import org.covertune.env.DensePolicy;
import org.covertune.env.action.Actions;
import org.covertune.numerics.Magnitude;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Steps;
import org.covertune.train.search.Experience.Trace;

/**
 * Random actions for a search that learns from steps, and the size of action that they show to be
 * of use.
 */
public final class Exploration {
  /** Bounds beyond this many units are taken for a formality, and smaller actions are tried too. */
  private static final double WIDE = 8;

  /** The share of a random action that lasts to the next step. Episodes take these in turn. */
  private static final double[] MEMORIES = {0.9, 0.5, 0.97};

  /** A size is of use while its rewards are within this many times the best size's. */
  private static final double TOLERATED = 3;

  /** The useful share is this many times a size that does well. */
  public static final double ROOM = 3;

  /** An episode whose actions are this many times too large teaches nothing about useful ones. */
  private static final double IRRELEVANT = 10;

  private final Actions actions;
  private final double[] centers;
  private final double[] reaches;

  /** The shares of the reach that are tried, from 1 down. */
  private final double[] sizes;

  public Exploration(Experience experience) {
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
  public static double[] reaches(Actions actions) {
    Box range = actions.outputRange();
    return IntStream.range(0, actions.outputs())
        .mapToDouble(i -> (range.high(i) - range.low(i)) / 2)
        .map(half -> half < 1e6 ? half : 1)
        .toArray();
  }

  /** How many sizes of action there are to try. */
  public int sizes() {
    return sizes.length;
  }

  public static List<Trace> randomEpisodes(List<Trace> traces) {
    return traces.stream().filter(each -> each.is(Origin.Role.RANDOM) && each.isNoisy()).toList();
  }

  /** The noise of the random episode of this index. */
  public double[][] randomActions(int index, int steps, Random random) {
    double size = sizes[sizes.length - 1 - index % sizes.length];
    return noise(index, (index / sizes.length) % 3 == 1 ? 0.3 * size : 0.8 * size, steps, random);
  }

  /** An Ornstein-Uhlenbeck process whose deviation is a share of each output's reach. */
  public double[][] noise(int index, double share, int steps, Random random) {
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

  /**
   * The share of the reach that is of use, from the largest size whose random episodes did not do
   * far worse than the best.
   */
  public double usefulShare(List<Trace> traces) {
    List<Trace> tried = randomEpisodes(traces);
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

  /** The root mean square of an episode's actions, as a share of the reach. */
  public double size(Steps steps) {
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

  /** From this size on an episode teaches nothing about useful actions, which may be never. */
  public static double irrelevantSize(double usefulShare) {
    return IRRELEVANT * usefulShare < 1
        ? IRRELEVANT * usefulShare / ROOM
        : Double.POSITIVE_INFINITY;
  }
}
