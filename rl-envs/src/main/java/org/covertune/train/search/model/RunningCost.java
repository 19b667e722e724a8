package org.covertune.train.search.model;

import org.covertune.numerics.Rows;
import org.covertune.train.episode.Aggregate;

/** The running aggregate of a row of scaled values, or of their sizes, in each lane. */
@SuppressWarnings("ArrayRecordComponent") // Rows that a batch of rollouts shares with it.
record RunningCost(
    Aggregate aggregate, float[] values, Column column, boolean isAbsolute, float[] soFar) {
  static boolean addsUp(Aggregate aggregate) {
    return aggregate == Aggregate.SUM || aggregate == Aggregate.MEAN;
  }

  void add(int step, int lanes) {
    if (addsUp(aggregate) && !isAbsolute) {
      Rows.add(1, values, soFar, lanes);
      return;
    }
    float zero = (float) (-column.center() / column.unit());
    for (int l = 0; l < lanes; l++) {
      float value = isAbsolute ? zero + Math.abs(values[l] - zero) : values[l];
      soFar[l] =
          step == 0 || aggregate == Aggregate.FINAL
              ? value
              : (float) aggregate.fold(soFar[l], value);
    }
  }

  double finish(int lane, int length) {
    return column.unit() * aggregate.finish(soFar[lane], length)
        + column.center() * (aggregate == Aggregate.SUM ? length : 1);
  }
}
