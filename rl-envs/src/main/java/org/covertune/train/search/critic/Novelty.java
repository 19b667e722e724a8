package org.covertune.train.search.critic;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A reward for reaching seldom-seen inputs: one over the root of how often their cell was visited,
 * as in Tang et al., "#Exploration: A Study of Count-Based Exploration for Deep Reinforcement
 * Learning", NIPS 2017. It is the mean over several grids, each on a few of the inputs.
 */
final class Novelty {
  private static final int GRIDS = 8;
  private static final int AXES = 3;

  /** The cells to a deviation of an input. */
  private static final float FINENESS = 1.5f;

  /** Cells share so many counters; a power of 2. */
  private static final int COUNTERS = 1 << 14;

  private Novelty() {}

  /** Adds it to the episodes' last gains. They are whitened, and have so many inputs. */
  static void reward(List<StoredEpisode> episodes, int inputs) {

    SplittableRandom random = new SplittableRandom(0);
    for (int grid = 0; grid < GRIDS; grid++) {
      int[] axes = random.ints(AXES, 0, inputs).toArray();
      double[] offsets = random.doubles(AXES).toArray();
      List<int[]> cells =
          episodes.stream()
              .map(
                  each ->
                      IntStream.rangeClosed(1, each.length)
                          .map(step -> cell(each, step, axes, offsets))
                          .toArray())
              .toList();
      int[] visits = new int[COUNTERS];
      cells.stream().flatMapToInt(Arrays::stream).forEach(cell -> visits[cell]++);
      for (int e = 0; e < episodes.size(); e++) {
        double[] novelty = episodes.get(e).novelty();
        for (int t = 0; t < novelty.length; t++) {
          novelty[t] += 1 / Math.sqrt(visits[cells.get(e)[t]]);
        }
      }
    }
  }

  private static int cell(StoredEpisode episode, int step, int[] axes, double[] offsets) {
    int cell = 0;
    for (int a = 0; a < AXES; a++) {
      cell = 1_021 * cell + (int) Math.floor(FINENESS * episode.input(step, axes[a]) + offsets[a]);
    }
    return cell & (COUNTERS - 1);
  }
}
