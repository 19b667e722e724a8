package org.covertune.certificate;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.covertune.verify.Limits;

/** Estimates a binary tree's leaves from a sample of the nodes at each depth. */
final class TreeSize {
  /** The nodes that stand for all of one depth. A tree that is nowhere wider is counted exactly. */
  private static final int SAMPLE = 1_000;

  private TreeSize() {}

  /**
   * Stops early with a number above {@code most}, once the estimate is past that.
   *
   * @param children gives two nodes, or none for a leaf
   */
  static <T> double estimate(T root, Function<T, List<T>> children, int most) {
    Random random = new Random(0);
    List<T> nodes = List.of(root);
    double nodesForEach = 1;
    double leaves = 1;
    for (int depth = 0; depth < Limits.DEPTH && !nodes.isEmpty() && leaves <= most; depth++) {
      List<T> next = nodes.stream().flatMap(node -> children.apply(node).stream()).toList();
      leaves += nodesForEach * next.size() / 2;
      // Neighbors have subtrees of like size, so even steps err less than a random choice.
      double step = Math.max(1, (double) next.size() / SAMPLE);
      nodes = new ArrayList<>();
      for (double at = step * random.nextDouble(); at < next.size(); at += step) {
        nodes.add(next.get((int) at));
      }
      nodesForEach *= step;
    }
    return leaves;
  }
}
