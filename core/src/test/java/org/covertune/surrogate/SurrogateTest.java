package org.covertune.surrogate;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.covertune.numerics.Quadratic;
import org.covertune.numerics.Region;
import org.junit.jupiter.api.Test;

class SurrogateTest {
  @Test
  void aFullExactSolverHandsOverAndKeepsItsBound() {
    Region region = new Region.Builder(new double[] {-1, -1, -1}, new double[] {1, 1, 1}).build();
    List<Quadratic> cuts = new ArrayList<>();
    Surrogate small = new Surrogate(region, List.of(new CutList(cuts)), List.of(), 300);
    Surrogate exact =
        new Surrogate(region, List.of(new CutList(cuts)), List.of(), Integer.MAX_VALUE);
    SplittableRandom random = new SplittableRandom(1);
    double[] x = new double[3];
    for (int i = 0; i < 200; i++) {
      double previous = small.bound();
      cuts.add(Quadratic.around(x, 0, -1));
      small.update(Cutoff.NONE, false);
      exact.update(Cutoff.NONE, false);
      assertThat(small.bound()).isBetween(previous, exact.bound());
      x = small.minimizer(random);
    }
    assertThat(small.bound()).isLessThan(exact.bound());
    // The relaxed solver's points still fill the largest holes.
    assertThat(exact.bound()).isGreaterThan(-0.15);
  }
}
