package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
  /** An episode whose cost is NaN has failed. */
  private static Validation validation(String limit, int episodes, IntToDoubleFunction cost) {
    return new Validation(
        0,
        IntStream.range(0, episodes)
            .mapToDouble(cost)
            .mapToObj(
                x -> Double.isNaN(x) ? Outcome.failed("no", 0) : Outcome.of(0, new double[] {x}, 1))
            .toList(),
        new Goal(List.of(Limit.parse(limit))));
  }

  /** The costs 0 to 99 have a mean of 49.5, with a standard error of 2.9. */
  @ParameterizedTest
  @CsvSource({
    "<= 56,MET,true",
    "<= 52,UNCLEAR,true",
    "<= 47,UNCLEAR,false",
    "<= 43,VIOLATED,false",
    ">= 43,MET,true",
    ">= 47,UNCLEAR,true",
    ">= 56,VIOLATED,false",
    "<= 98 in 95% of episodes,MET,true",
    "<= 97 in 95% of episodes,UNCLEAR,true",
    "<= 94 in 95% of episodes,UNCLEAR,true",
    "<= 93 in 95% of episodes,UNCLEAR,false",
    "<= 89 in 95% of episodes,VIOLATED,false",
    ">= 1 in 95% of episodes,MET,true",
    "<= 99 in 99% of episodes,UNCLEAR,true"
  })
  void aLimitIsMetOnlyIfItsBoundKeepsIt(String limit, Verdict verdict, boolean satisfied) {
    Validation validation = validation("sum(cost) " + limit, 100, i -> i);
    Assessment assessment = validation.assessments().get(0);
    assertThat(assessment.verdict()).isEqualTo(verdict);
    assertThat(validation.meetsConstraints()).isEqualTo(satisfied);
    assertThat(validation.confirmsConstraints()).isEqualTo(verdict == Verdict.MET);
    assertThat(assessment.episodesToSettle().isPresent())
        .isEqualTo(verdict == Verdict.UNCLEAR && !limit.contains("94"));
  }

  @Test
  void failedEpisodesCountAgainstALimit() {
    IntToDoubleFunction twoFail = i -> i < 2 ? Double.NaN : 2 + i % 2;
    Assessment mean = validation("sum(cost) <= 1000", 100, twoFail).assessments().get(0);
    assertThat(mean.verdict()).isEqualTo(Verdict.UNCLEAR);
    assertThat(mean.bound()).isNaN();
    assertThat(mean.share()).isEqualTo(0.98);
    Assessment share =
        validation("sum(cost) <= 9 in 95% of episodes", 100, twoFail).assessments().get(0);
    assertThat(share.verdict()).isEqualTo(Verdict.UNCLEAR);
    assertThat(share.bound()).isCloseTo(0.9384, within(1e-4));
    assertThat(validation("sum(cost) <= 1", 100, twoFail).assessments().get(0).verdict())
        .isEqualTo(Verdict.VIOLATED);
    assertThat(validation("sum(cost) <= 1", 5, i -> Double.NaN).assessments().get(0).verdict())
        .isEqualTo(Verdict.UNCLEAR);
  }

  @Test
  void anEventThatWasNeverSeenMayStillBeTooLikely() {
    Assessment never = validation("max(crashed) <= 0.01", 100, i -> 0).assessments().get(0);
    assertThat(never.verdict()).isEqualTo(Verdict.UNCLEAR);
    assertThat(never.episodesToSettle()).hasValue(299);
    assertThat(validation("max(crashed) <= 0.05", 100, i -> 0).confirmsConstraints()).isTrue();
  }

  @Test
  void oneEpisodeSettlesNoMean() {
    assertThat(validation("sum(cost) <= 9", 1, i -> 2).confirmsConstraints()).isFalse();
    assertThat(validation("sum(cost) <= 9", 1, i -> 0).confirmsConstraints()).isFalse();
    assertThat(validation("sum(cost) <= 9", 10, i -> 2).confirmsConstraints()).isTrue();
  }

  @Test
  void aShareThatTheValidationCannotConfirmIsPointedOutBeforeAnyEpisode() {
    Slider.Factory sliders = new Slider.Factory();
    List<String> notes = new ArrayList<>();
    sliders
        .trainer()
        .subjectTo(EpisodeConstraint.sum("effort").atMost(9).inShareOfEpisodes(0.95))
        .episodes(8)
        .listener(
            new TrainingListener() {
              @Override
              public void note(String message) {
                notes.add(sliders.seeds.size() + ": " + message);
              }
            })
        .train();
    assertThat(notes).singleElement().asString().startsWith("0: ").endsWith("at least 59.");
  }
}
