package org.covertune.surrogate;

import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.List;
import org.covertune.numerics.Region;
import org.covertune.problem.Curvature;
import org.junit.jupiter.api.Test;

class ProverTest {
  @Test
  void aClaimThatNoJudgeAcceptsEndsAtAPointAndNotInEndlessSplitting() {
    double[] lower = {0};
    double[] upper = {1};
    Region region = new Region.Builder(lower, upper).build();
    Tolerances tolerances = new Tolerances(region.box(), 1, 0.1, 0, false);
    Model model = new Model(region, List.of(Curvature.lipschitz(1)), 1, false, false, tolerances);
    model.add(new Measurement(0, upper, new double[] {0}, new double[][] {{0}}));
    for (double bound : new double[] {model.bound() - 0.1, model.bound() + 0.1}) {
      Prover prover = new Prover(model, bound);
      assertThatIllegalStateException()
          .isThrownBy(
              () -> {
                Prover.Cell cell = Prover.whole(lower, upper);
                for (int depth = 0; depth < 25; depth++) {
                  cell = prover.prove(cell, argument -> false).below();
                }
              })
          .withMessageContaining("cannot be proved near");
    }
  }
}
