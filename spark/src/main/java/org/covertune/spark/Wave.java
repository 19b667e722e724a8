package org.covertune.spark;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.function.IntToLongFunction;

/**
 * The episodes of one Spark job. Spark adds up the results of a job's tasks against {@code
 * spark.driver.maxResultSize}, and they may all reach the driver at once, so each has a share of
 * one allowance.
 *
 * @param episodes their indices in the batch
 */
record Wave(List<Integer> episodes) {
  /** Takes the first that wait, as many as fit, and at least one. */
  static Wave of(NavigableSet<Integer> waiting, IntToLongFunction bytes, long allowance) {
    List<Integer> episodes = new ArrayList<>();
    long left = allowance;
    for (int episode : waiting) {
      left -= bytes.applyAsLong(episode);
      if (left < 0 && !episodes.isEmpty()) {
        break;
      }
      episodes.add(episode);
    }
    return new Wave(episodes);
  }

  /** The longer tasks go first, so that the slots finish together. */
  List<List<Integer>> split(int tasks) {
    List<List<Integer>> slices = new ArrayList<>();
    for (int task = 0, start = 0; task < tasks; task++) {
      int end = start + episodes.size() / tasks + (task < episodes.size() % tasks ? 1 : 0);
      slices.add(episodes.subList(start, end));
      start = end;
    }
    return slices;
  }
}
