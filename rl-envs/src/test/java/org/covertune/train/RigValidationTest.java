package org.covertune.train;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RigValidationTest {
  private static final Totals.Plant STEADY =
      (action, random, asked) -> new double[] {action, random.nextDouble()};

  private static TrainingSession trained(String limit) {
    return Totals.finish(Totals.session("evolution", 10, limit).open(), STEADY);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 5, 15})
  void toldEpisodesCountHoweverShortTheValidationIsMade(int shorter) {
    try (TrainingSession session = trained("sum(cost) <= 9")) {
      session.setValidationEpisodes(20);
      List<AskedEpisode> asked = session.ask(20);
      Totals.tell(session, asked.subList(0, 15), STEADY);
      session.tell(ToldEpisode.failed(asked.get(17).number(), "stopped"));
      session.setValidationEpisodes(shorter);
      assertThat(session.status().validation()).isEmpty();
      assertThat(session.status().pending()).containsExactly(25, 26);
      Totals.tell(session, asked.subList(15, 17), STEADY);
      Validation validation = session.status().validation().orElseThrow();
      assertThat(List.of(validation.episodes(), validation.failedEpisodes()))
          .containsExactly(18, 1);
      assertThat(validation.confirmsConstraints()).isFalse();
    }
  }

  @Test
  void aLongerValidationSharesTheRiskOfTheOneThatWasTold() {
    try (TrainingSession session = trained("sum(cost) <= 0.5")) {
      session.setValidationEpisodes(15);
      Totals.tell(session, session.ask(5), STEADY);
      for (int episodes : new int[] {20, 10, 50}) {
        session.setValidationEpisodes(episodes);
        Totals.finish(session, STEADY);
      }
      assertThat(session.status().validation().orElseThrow().earlierValidations())
          .containsExactly(20);
    }
  }

  @Test
  void aLimitThatIsMetStaysSoWhenAnEpisodeIsAdded() {
    try (TrainingSession session = trained("sum(cost) <= 9")) {
      for (int episodes : new int[] {20, 21}) {
        session.setValidationEpisodes(episodes);
        assertThat(
                Totals.finish(session, STEADY)
                    .status()
                    .validation()
                    .orElseThrow()
                    .confirmsConstraints())
            .isTrue();
      }
    }
  }

  @Test
  void aFrontsPolicyIsTheBestThatIsMet(@TempDir Path out) {
    // Only the validation shows that large actions break the limit.
    Totals.Plant plant =
        (action, random, asked) ->
            new double[] {action, Totals.validates(asked) && action > 0.5 ? 3 : 1, action};
    try (TrainingSession session =
        Totals.finish(
            Totals.session("evolution", 400, "sum(heat) <= 2")
                .front(EpisodeConstraint.sum("cost"))
                .policy(Policies.linear())
                .out(out)
                .open(),
            plant)) {
      Front front = session.status().front().orElseThrow();
      double best =
          front.points().stream()
              .mapToDouble(Front.Point::cost)
              .filter(cost -> cost <= 0.5)
              .max()
              .orElseThrow();
      assertThat(front.points()).anyMatch(point -> point.cost() > 0.5);
      assertThat(front.best().validation().confirmsConstraints()).isTrue();
      assertThat(
              List.of(
                  front.best().policy(),
                  session.policy().orElseThrow(),
                  Policy.load(out.resolve("policy.zip"))))
          .allMatch(policy -> Totals.action(policy) == best);
    }
  }
}
