package org.covertune.train.search;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.env.action.Actions;
import org.covertune.train.episode.Steps;

/** Says whether a search has nothing but novelty to go by, as where a reward is rare. */
public final class Curiosity {
  /** Rewards follow from actions if that leaves less than this share of their range. */
  private static final double UNEXPLAINED = 0.02;

  /** The least effort earns the most if it is within this share of the range. */
  private static final double NEAR_THE_MOST = 0.1;

  private Curiosity() {}

  /**
   * Whether two episodes show nothing to be better than idling: neither terminated, and their
   * rewards are one and the same charge for time and effort.
   */
  public static boolean findsNothing(Steps one, Steps other) {
    if (one.terminated() || other.terminated()) {
      return false;
    }
    Actions actions = one.signals().actions();
    List<double[]> taken =
        Stream.of(one, other)
            .flatMap(each -> IntStream.range(0, each.length()).mapToObj(each::action))
            .toList();
    float[] rewards =
        spanningOne(Stream.of(one, other).flatMapToDouble(each -> Arrays.stream(each.rewards())));
    List<double[]> outputs = taken.stream().map(actions::encode).toList();
    List<float[]> features = new ArrayList<>();
    for (int o = 0; o < actions.outputs(); o++) {
      int output = o;
      for (DoubleUnaryOperator charge :
          List.<DoubleUnaryOperator>of(x -> x, Math::abs, x -> x * x)) {
        features.add(spanningOne(outputs.stream().mapToDouble(each -> each[output]).map(charge)));
      }
    }
    float[] rest = new Regression(features.toArray(float[][]::new), rewards).rest;
    int idlest =
        IntStream.range(0, rest.length)
            .boxed()
            .min(Comparator.comparingDouble(t -> actions.effort(taken.get(t))))
            .orElseThrow();
    return IntStream.range(0, rest.length)
        .allMatch(
            t -> Math.abs(rest[t]) < UNEXPLAINED && rewards[t] < rewards[idlest] + NEAR_THE_MOST);
  }

  private static float[] spanningOne(DoubleStream stream) {
    double[] values = stream.toArray();
    DoubleSummaryStatistics seen = Arrays.stream(values).summaryStatistics();
    float[] scaled = new float[values.length];
    for (int t = 0; t < values.length; t++) {
      scaled[t] =
          (float)
              ((values[t] - seen.getMin()) / (seen.getMax() - seen.getMin() + Double.MIN_NORMAL));
    }
    return scaled;
  }
}
