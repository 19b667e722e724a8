package org.covertune.train.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.covertune.env.Box;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.env.action.ActionKinds;
import org.covertune.policy.Policies;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.store.Event;
import org.covertune.train.store.MemoryStore;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SessionTest {
  private static final Box UNIT = Box.of(-1, 1);

  private static Task task(String strategy, long seed) {
    return new Task(
        null,
        UNIT,
        ActionKinds.of(UNIT),
        0,
        Policies.linear().create(UNIT, UNIT),
        new Goal(List.of()),
        strategy,
        seed,
        8,
        0);
  }

  private static Episode episode(int steps, double reward) {
    return new Episode(
        new double[] {0},
        Collections.nCopies(steps, new double[] {0}),
        Collections.nCopies(steps, new Step(new double[] {0}, reward, false, false)),
        null);
  }

  private static void tell(Session session, List<Assignment> round) {
    for (Assignment asked : round) {
      double[] x = asked.rollout().parameters();
      Episode episode = episode(100, (float) -Math.hypot(x[0] - 1, x[1] + 2));
      session.tell(List.of(new EpisodeCheck(session.task(), "", asked.number()).steps(episode)));
    }
  }

  private static Recommendation finish(Session session) {
    while (!session.read(RunRecord::isDone)) {
      tell(session, session.ask(Integer.MAX_VALUE, null));
    }
    return session.read(RunRecord::best).orElseThrow();
  }

  @Test
  void pastTheCapEpisodesKeepTheirTotals() {
    Session capped = new Session(task("evolution", 0), new MemoryStore(), 100_000);
    Session whole = new Session(task("evolution", 0), new MemoryStore(), Session.STEP_CAP);
    capped.setBudget(200);
    whole.setBudget(200);
    assertThat(finish(capped).parameters()).isEqualTo(finish(whole).parameters());
    assertThat(capped.read(RunRecord::stepBytes)).isBetween(50_000L, 100_000L);
    assertThat(capped.read(RunRecord::hasDroppedSteps)).isTrue();
    assertThat(whole.read(RunRecord::hasDroppedSteps)).isFalse();
  }

  @Test
  void logsPastTheCapAreRefused() {
    Session session = new Session(task("auto", 0), new MemoryStore(), 2_000);
    session.setBudget(10);
    EpisodeCheck log = new EpisodeCheck(session.task(), "line 2", Event.Told.LOG);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> session.tell(List.of(log.steps(episode(100, 1)), log.steps(episode(100, 2)))))
        .withMessageContainingAll("line 2", "limit");
    assertThat(session.read(RunRecord::logBytes)).isZero();
  }

  static List<String> strategies() {
    // A model search goes on from any record, as it keeps nothing else.
    return List.of("evolution", "covering");
  }

  /** Another seed stands in for the search of another release. */
  @ParameterizedTest
  @MethodSource("strategies")
  void aSearchThatAsksDifferentlyGoesOnFromTheRecord(String strategy) {
    MemoryStore store = new MemoryStore();
    Session earlier = new Session(task(strategy, 0), store, Session.STEP_CAP);
    earlier.setBudget(60);
    Recommendation before = finish(earlier);
    earlier.setBudget(120);
    List<Assignment> pending = earlier.ask(Integer.MAX_VALUE, Duration.ZERO);

    store.rewind();
    Session later = new Session(task(strategy, 1), store, Session.STEP_CAP);
    List<Assignment> again = later.ask(Integer.MAX_VALUE, null);
    assertThat(again.stream().map(Assignment::rollout))
        .containsExactlyElementsOf(pending.stream().map(Assignment::rollout).toList());
    tell(later, again);
    assertThat(finish(later).meanReturn()).isGreaterThanOrEqualTo(before.meanReturn());
    assertThat(later.read(RunRecord::told)).isEqualTo(120);
    assertThat(later.read(RunRecord::rounds))
        .filteredOn(round -> round.asked().asker() == Event.Asker.NEW_SEARCH)
        .hasSize(2);
  }
}
