package org.covertune.train.search.model;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Experience.Trace;
import org.junit.jupiter.api.Test;

class TrackRecordTest {
  /** Sixty episodes of these lengths, which earn 1 a step where the model promised 1,000 in all. */
  private static TrackRecord overpromised(IntUnaryOperator length) {
    Origin origin = new Origin(Origin.Role.BOLD, 1_000, "");
    return new TrackRecord(
        IntStream.range(0, 60)
            .map(length)
            .mapToObj(
                steps ->
                    new Trace(
                        new Request(new double[1], Request.FIRST_SEED).withOrigin(origin),
                        Outcome.of(steps, new double[0], steps),
                        null))
            .toList());
  }

  @Test
  void aModelOfEpisodesThatEndAtOnceIsJudgedOnlyWithEnoughSteps() {
    assertThat(overpromised(episode -> 10 + episode % 5).isFailing(400)).isFalse();
    assertThat(overpromised(episode -> 70 + episode % 5).isFailing(400)).isTrue();
  }

  @Test
  void shortEpisodesOfOneLengthAreJudgedAsLongOnesAre() {
    assertThat(overpromised(episode -> 10).isFailing(400)).isTrue();
  }

  /** Random episodes earn from 0 to 50. Then four proposals earn two thirds of their promise. */
  private static TrackRecord afterProposalsThatEarn(double real) {
    List<Trace> traces = new ArrayList<>();
    for (int i = 0; i < 60; i++) {
      boolean isRandom = i <= 10;
      Origin origin =
          isRandom
              ? new Origin(Origin.Role.RANDOM, Double.NaN, "")
              : new Origin(Origin.Role.BOLD, 1.5 * real, "");
      traces.add(
          new Trace(
              new Request(new double[] {i % 4}, Request.FIRST_SEED).withOrigin(origin),
              Outcome.of(isRandom ? 5 * i : real, new double[0], 100),
              null));
    }
    return new TrackRecord(traces);
  }

  @Test
  void aModelThatOverpromisesMildlyMustBeatChance() {
    assertThat(afterProposalsThatEarn(55).isFailing(200)).isTrue();
    assertThat(afterProposalsThatEarn(100).isFailing(200)).isFalse();
  }

  @Test
  void aModelIsLostWhileItsBoldProposalsFindNoMoreThanChance() {
    assertThat(afterProposalsThatEarn(55).isLost()).isTrue();
    assertThat(afterProposalsThatEarn(100).isLost()).isFalse();
    assertThat(overpromised(episode -> 70 + episode % 5).isLost()).isFalse();
  }

  /** Random episodes earn from 0 to 50. Two rounds of two proposals follow, which all earn 55. */
  private static TrackRecord afterBoldPromises(double first, double second) {
    List<Origin> origins =
        List.of(
            new Origin(Origin.Role.RANDOM, Double.NaN, ""),
            new Origin(Origin.Role.RANDOM, Double.NaN, ""),
            new Origin(Origin.Role.CAREFUL, 54, ""),
            new Origin(Origin.Role.BOLD, first, ""),
            new Origin(Origin.Role.CAREFUL, 56, ""),
            new Origin(Origin.Role.BOLD, second, ""));
    return new TrackRecord(
        IntStream.range(0, origins.size())
            .mapToObj(
                i ->
                    new Trace(
                        new Request(new double[] {i}, Request.FIRST_SEED)
                            .withOrigin(origins.get(i)),
                        Outcome.of(Math.min(55, 50 * i), new double[0], 100),
                        null))
            .toList());
  }

  @Test
  void aFirstModelsFalsePromiseIsForgivenOnceTheNextIsKept() {
    assertThat(afterBoldPromises(200, 58).isLost()).isFalse();
    assertThat(afterBoldPromises(200, 100).isLost()).isTrue();
  }

  @Test
  void aModelKeepsABudgetThatIsTooSmallToEvolveOn() {
    assertThat(overpromised(episode -> 100).isFailing(39)).isFalse();
  }
}
