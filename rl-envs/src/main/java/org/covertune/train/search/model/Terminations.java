package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.covertune.numerics.Perceptron;
import org.covertune.train.episode.Steps;
import org.jspecify.annotations.Nullable;

/**
 * Predicts, from the observation after an episode's last step, that step's reward and signals. They
 * are often of another kind than the other steps', such as a prize, a fine or a terminal cost.
 *
 * @param network its first output is positive at an early end, and the others are those values
 * @param columns scale the values
 */
record Terminations(Perceptron network, List<Column> columns) {
  /** How far past what was seen the values of a settlement may go. */
  private static final double SLACK = 0.05;

  /**
   * Returns null if no episode has ended early. The arrivals are as for {@link EventClassifier}.
   */
  static @Nullable Terminations early(Transitions table, Supplier<float[][]> arrivals, long seed) {
    return fit(table, table.data::endsEarly, true, arrivals, seed);
  }

  /** Returns null unless full episodes {@linkplain Transitions#settles settle accounts}. */
  static @Nullable Terminations atHorizon(
      Transitions table, Supplier<float[][]> arrivals, long seed) {
    return fit(
        table,
        steps -> table.settles && steps.length() == table.data.horizon,
        false,
        arrivals,
        seed);
  }

  private static @Nullable Terminations fit(
      Transitions table,
      Predicate<Steps> isOne,
      boolean isEarly,
      Supplier<float[][]> arrivals,
      long seed) {
    List<Dataset.Member> members = table.data.members;
    int[] ended =
        IntStream.range(0, members.size())
            .filter(e -> isOne.test(members.get(e).steps()))
            .toArray();
    if (ended.length == 0) {
      return null;
    }
    int[] lanes = Arrays.stream(ended).map(e -> table.firsts[e + 1] - 1).toArray();
    boolean[][] ends = new boolean[1][table.size];
    Arrays.stream(lanes).forEach(lane -> ends[0][lane] = isEarly);
    List<Column> columns = new ArrayList<>();
    float[][] values = new float[table.valueColumns.length][table.size];
    for (int v = 0; v < values.length; v++) {
      int index = v;
      double[] last =
          Arrays.stream(ended)
              .mapToObj(e -> members.get(e).steps())
              .mapToDouble(steps -> table.value(index, steps, steps.length() - 1))
              .toArray();
      columns.add(Column.standard(last, isEarly ? 0 : SLACK));
      Arrays.fill(values[v], Float.NaN);
      for (int i = 0; i < lanes.length; i++) {
        values[v][lanes[i]] = columns.get(v).scaled(last[i]);
      }
    }
    return new Terminations(
        new EventClassifier(table.sampler, arrivals.get(), lanes, ends, values).fit(seed), columns);
  }

  /**
   * A value of the termination in a lane of the network's outputs, within the range that was seen.
   */
  double value(int index, float[][] out, int lane) {
    Column column = columns.get(index);
    return column.center()
        + column.unit() * Math.max(column.low(), Math.min(column.high(), out[1 + index][lane]));
  }
}
