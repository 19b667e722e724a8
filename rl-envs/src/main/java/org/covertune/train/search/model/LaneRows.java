package org.covertune.train.search.model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The rows, with a number for each lane, that imagined episodes carry from one step to the next. It
 * remembers what they were at its last {@linkplain #mark mark}, to tell which episodes rest.
 */
final class LaneRows {
  @SuppressWarnings("ArrayRecordComponent") // The rows are shared with their owners.
  private record Marked(float[] now, float[] before) {}

  private final int width;
  private final List<float[]> rows = new ArrayList<>();
  private final List<Marked> sums = new ArrayList<>();
  private final List<Marked> state = new ArrayList<>();

  LaneRows(int width) {
    this.width = width;
  }

  float[] carry() {
    return carry(new float[width]);
  }

  float[] carry(float[] row) {
    rows.add(row);
    return row;
  }

  /** Returns a row that only adds up. */
  float[] sum() {
    float[] row = carry();
    sums.add(new Marked(row, carry()));
    return row;
  }

  /** Carries a row that must be still for an episode to rest. */
  float[] state(float[] row) {
    state.add(new Marked(carry(row), carry(row.clone())));
    return row;
  }

  void move(int from, int to) {
    for (float[] row : rows) {
      row[to] = row[from];
    }
  }

  /** Writes the most that any of a lane's state has moved since the mark. */
  void drift(float[] drifts, int lanes) {
    Arrays.fill(drifts, 0);
    for (Marked row : state) {
      for (int l = 0; l < lanes; l++) {
        drifts[l] = Math.max(drifts[l], Math.abs(row.now[l] - row.before[l]));
      }
    }
  }

  /** Lets a lane's sums grow for so many steps as they did in the window since the mark. */
  void extrapolate(int lane, int steps) {
    for (Marked row : sums) {
      row.now[lane] += (row.now[lane] - row.before[lane]) * steps / SteadyState.WINDOW;
    }
  }

  void mark(int lanes) {
    Stream.concat(state.stream(), sums.stream())
        .forEach(row -> System.arraycopy(row.now, 0, row.before, 0, lanes));
  }
}
