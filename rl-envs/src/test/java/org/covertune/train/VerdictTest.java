package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Seeds;
import org.covertune.train.validation.Background;
import org.covertune.train.validation.Looks;
import org.covertune.train.validation.Validated;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
  /** An episode whose cost is NaN has failed. */
  private static Validation validation(String limit, int episodes, IntToDoubleFunction cost) {
    return validation(limit, episodes, cost, Looks.NONE);
  }

  private static Validation validation(
      String limit, int episodes, IntToDoubleFunction cost, Looks looks) {
    return new Validation(
        new Validated(
            new double[0],
            new Goal(List.of(Limit.parse(limit))),
            new Seeds(0, Integer.MAX_VALUE),
            IntStream.range(0, episodes)
                .mapToDouble(cost)
                .mapToObj(
                    x ->
                        Double.isNaN(x)
                            ? Outcome.failed("no", 0)
                            : Outcome.of(0, new double[] {x}, 1))
                .toList(),
            Background.NONE.after(looks)));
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
    assertThat(never.episodesToSettle()).hasValue(581);
    assertThat(validation("max(crashed) <= 0.05", 100, i -> 0).confirmsConstraints()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1,2", "1,0", "2,2", "2,0", "9,2"})
  void aFewEqualEpisodesConfirmNoMean(int episodes, double cost) {
    Assessment few = validation("sum(cost) <= 9", episodes, i -> cost).assessments().get(0);
    assertThat(few.verdict()).isEqualTo(Verdict.UNCLEAR);
    assertThat(few.episodesToSettle())
        .isEqualTo(episodes > 1 ? OptionalInt.of(episodes + 10) : OptionalInt.empty());
    assertThat(validation("sum(cost) <= 9", 10, i -> cost).confirmsConstraints()).isTrue();
  }

  @Test
  void aMeanWithNoRoomStillHasAShare() {
    Assessment zeros = validation("sum(e) <= 0", 100, i -> 0).assessments().get(0);
    assertThat(zeros.verdict()).isEqualTo(Verdict.UNCLEAR);
    assertThat(zeros.shareBound()).isCloseTo(Math.pow(0.05, 0.01), within(1e-9));
  }

  /** The longest validation that a simulated user runs. */
  private static final int PATIENCE = 3_000;

  @Test
  void followingTheAdviceSeldomConfirmsAMeanThatIsBrokenByAHair() {
    Random random = new Random(4);
    int runs = 1_500;
    int met = 0;
    for (int run = 0; run < runs; run++) {
      long seed = random.nextLong();
      Looks looks = Looks.NONE;
      for (int episodes = 100; episodes <= PATIENCE; ) {
        // A longer validation repeats the episodes of the shorter one.
        SplittableRandom costs = new SplittableRandom(seed);
        Assessment found =
            validation("sum(cost) <= 0.9999", episodes, i -> costs.nextExponential(), looks)
                .assessments()
                .get(0);
        met += found.verdict() == Verdict.MET ? 1 : 0;
        looks = looks.then(episodes);
        episodes = found.episodesToSettle().orElse(Integer.MAX_VALUE);
      }
    }

    assertThat((double) met / runs).isCloseTo(0.037, within(0.01));
  }

  /** The figures are those of docs/training-measurements.md. */
  @ParameterizedTest
  @CsvSource({"95,100,0.041", "90,29,0.048", "95,20,0.049", "95,58,0.049"})
  void followingTheAdviceSeldomConfirmsAShareThatIsBrokenByAHair(
      int percent, int first, double documented) {
    double chance = chanceOfMet(percent, Looks.NONE, 0, first, 1);

    assertThat(chance).isLessThan(0.05).isCloseTo(documented, within(0.001));
  }

  /** Goes through every number of breaches that the added episodes are at all likely to have. */
  private static double chanceOfMet(
      int percent, Looks looks, int breaches, int episodes, double reached) {
    int added = episodes - looks.sizes().stream().reduce(0, Math::max);
    BinomialDistribution more = new BinomialDistribution(null, added, 1 - percent / 100.0);
    double met = 0;
    for (int count = 0; count <= added; count++) {
      double chance = reached * more.probability(count);
      int all = breaches + count;
      if (chance > 1e-5) {
        Assessment found =
            validation(
                    "sum(cost) <= 0 in " + percent + "% of episodes",
                    episodes,
                    i -> i < all ? 1 : 0,
                    looks)
                .assessments()
                .get(0);
        int next = found.episodesToSettle().orElse(Integer.MAX_VALUE);
        met +=
            found.verdict() == Verdict.MET
                ? chance
                : next > PATIENCE
                    ? 0
                    : chanceOfMet(percent, looks.then(episodes), all, next, chance);
      }
    }
    return met;
  }

  @Test
  void aValidationTooShortToConfirmSpendsNoRisk() {
    Looks tooShort = Looks.NONE.then(58);
    String share = "sum(cost) <= 1 in 95% of episodes";
    assertThat(validation(share, 59, i -> 0, tooShort).confirmsConstraints()).isTrue();
    assertThat(validation(share, 59, i -> 0, tooShort.then(59)).confirmsConstraints()).isFalse();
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
