package org.covertune.strategy.regression;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.numerics.Vectors;
import org.covertune.strategy.regression.Gaps.Box;
import org.junit.jupiter.api.Test;

class GapsTest {
  /** Whole numbers give many ties, and each cell of their grid is dominated or not as a whole. */
  @Test
  void eachCellThatIsNotDominatedLiesInExactlyOneBox() {
    SplittableRandom random = new SplittableRandom(0);
    for (int run = 0; run < 300; run++) {
      int size = 2 + run % 3;
      List<double[]> points =
          Stream.generate(() -> random.ints(size, 0, 7).asDoubleStream().toArray())
              .limit(1 + run % 25)
              .toList();
      List<Box> boxes = Gaps.of(points, Vectors.filled(size, 5));
      for (int draw = 0; draw < 100; draw++) {
        double[] cell = random.ints(size, -1, 6).mapToDouble(each -> each + 0.5).toArray();
        boolean isOpen =
            isBelow(cell, Vectors.filled(size, 5))
                && points.stream().noneMatch(point -> isBelow(point, cell));
        assertThat(
                boxes.stream()
                    .filter(box -> isBelow(box.lower(), cell) && isBelow(cell, box.upper())))
            .hasSize(isOpen ? 1 : 0);
      }
    }
  }

  private static boolean isBelow(double[] a, double[] b) {
    return IntStream.range(0, a.length).allMatch(k -> a[k] < b[k]);
  }
}
