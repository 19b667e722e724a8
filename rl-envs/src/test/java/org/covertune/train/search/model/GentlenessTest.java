package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Origin.Role;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

class GentlenessTest {
  private final List<Trace> traces = new ArrayList<>();

  /** An episode's only parameter is the size of its actions. */
  private void add(Role role, double size, double episodeReturn, int length) {
    Origin origin = new Origin(role, traces.size(), "");
    traces.add(
        new Trace(
            new Request(new double[] {size}, 0).withOrigin(origin),
            Outcome.of(episodeReturn, new double[0], length),
            () -> {
              throw new AssertionError("The size needs no steps");
            }));
  }

  /** Random episodes of this return, and two rounds of gentle proposals that earn -10 or -6. */
  private void run(double wildReturn) {
    for (int i = 0; i < 4; i++) {
      add(Role.RANDOM, 0.6, wildReturn, 50);
    }
    for (int round = 0; round < 2; round++) {
      add(Role.CAREFUL, 0.05, -10, 50);
      add(Role.BOLD, 0.07, -6, 50);
    }
  }

  private double share() {
    return Gentleness.share(traces, trace -> trace.request().parameters()[0]);
  }

  @Test
  void smallActionsThatDoFarBetterSetTheShare() {
    run(-70);
    assertThat(share()).isCloseTo(0.21, within(1e-12));
  }

  @Test
  void oneRoundIsTooFewToTell() {
    run(-70);
    traces.subList(6, 8).clear();
    assertThat(share()).isOne();
  }

  @Test
  void timidPoliciesThatDoLittleBetterThanWildOnesNarrowNothing() {
    run(-12);
    assertThat(share()).isOne();
  }

  @Test
  void aSearchForAHiddenRewardKeepsTheWholeRange() {
    run(-70);
    add(Role.CURIOUS, 0.05, -10, 50);
    assertThat(share()).isOne();
  }

  @Test
  void aBoldProposalThatWantsLargeActionsWidensItAgain() {
    run(-70);
    add(Role.BOLD, 0.4, -8, 50);
    assertThat(share()).isOne();
  }

  @Test
  void episodesThatShowAnEndingAreNeverLeftOut() {
    run(-70);
    add(Role.RANDOM, 0.6, -70, 12);
    assertThat(share()).isOne();
  }
}
