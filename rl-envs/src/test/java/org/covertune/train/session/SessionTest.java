package org.covertune.train.session;
import org.covertune.train.search.Explore;
import org.covertune.env.Names;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.covertune.env.Box;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.env.action.ActionKinds;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.study.file.Database.Access;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.store.Event;
import org.covertune.train.store.MemoryStore;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.RunStore;
import org.covertune.train.store.Task;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SessionTest {
  private static final Box UNIT = Box.of(-1, 1);

  @TempDir Path out;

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
        8, 0, Explore.AUTO, Names.NONE, "");
  }

  private static Episode episode(int steps, double reward) {
    return new Episode(
        new double[] {0},
        Collections.nCopies(steps, new double[] {0}),
        Collections.nCopies(steps, new Step(new double[] {0}, reward, false, false)),
        null);
  }

  private static void tell(Session session, List<Request> round) {
    for (Request asked : round) {
      double[] x = asked.parameters();
      Episode episode = episode(100, (float) -Math.hypot(x[0] - 1, x[1] + 2));
      session.tell(
          List.of(new EpisodeCheck(session.task(), "", asked.number()).steps(episode)), i -> "");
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
    EpisodeCheck log = new EpisodeCheck(session.task(), "line 2", Request.UNNUMBERED);
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                session.tell(
                    List.of(log.steps(episode(100, 1)), log.steps(episode(100, 2))),
                    i -> "line " + (i + 1)))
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
    List<Request> pending = earlier.ask(Integer.MAX_VALUE, Duration.ZERO);

    store.rewind();
    Session later = new Session(task(strategy, 1), store, Session.STEP_CAP);
    List<Request> again = later.ask(Integer.MAX_VALUE, null);
    assertThat(again.stream().map(each -> each.seed() + Arrays.toString(each.parameters())))
        .containsExactlyElementsOf(
            pending.stream()
                .map(each -> each.seed() + Arrays.toString(each.parameters()))
                .toList());
    tell(later, again);
    assertThat(finish(later).meanReturn()).isGreaterThanOrEqualTo(before.meanReturn());
    assertThat(later.read(RunRecord::told)).isEqualTo(120);
    assertThat(later.read(RunRecord::rounds))
        .filteredOn(round -> round.asked().asker() == Event.Asker.NEW_SEARCH)
        .hasSize(2);
  }

  /** Opens the run, and does something else the first time that its search is being rebuilt. */
  private Session interrupted(Runnable meanwhile) {
    RunDirectory run = RunDirectory.open(out, Access.WRITE);
    boolean[] isLocked = {false};
    Iterator<Runnable> once = List.of(meanwhile).iterator();
    InvocationHandler watch =
        (proxy, method, arguments) -> {
          if (method.getName().equals("saved") && once.hasNext()) {
            assertThat(isLocked[0]).as("a search under the lock").isFalse();
            once.next().run();
          }
          boolean wasLocked = isLocked[0];
          isLocked[0] |= method.getName().equals("transaction");
          try {
            return method.invoke(run, arguments);
          } finally {
            isLocked[0] = wasLocked;
          }
        };
    RunStore store =
        (RunStore)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {RunStore.class}, watch);
    return new Session(run.task().orElseThrow(), store, Session.STEP_CAP);
  }

  /** Another session tells the rig's next round, and is killed while it learns from that. */
  private List<Request> tellAndCutShort(Session rig) {
    List<Request> round = rig.ask(Integer.MAX_VALUE, null);
    try (Session killed =
        interrupted(
            () -> {
              throw new CancellationException();
            })) {
      assertThatExceptionOfType(CancellationException.class).isThrownBy(() -> tell(killed, round));
    }
    return round;
  }

  private static double[] undisturbed(String strategy, int budget) {
    return finish(Sessions.start(task(strategy, 0), null, budget, 0, null)).parameters();
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void twoAsksThatRaceEndWithOneRound(String strategy) {
    List<Request> won = new ArrayList<>();
    try (Session winner = Sessions.start(task(strategy, 0), out, 40, 0, null);
        Session loser = interrupted(() -> won.addAll(winner.ask(1, null)))) {
      tell(winner, winner.ask(Integer.MAX_VALUE, null));
      int told = winner.read(RunRecord::told);
      List<Request> rest = loser.ask(Integer.MAX_VALUE, null);

      assertThat(won).extracting(Request::number).containsExactly(told);
      assertThat(rest.get(0).number()).isEqualTo(told + 1);
      assertThat(loser.read(RunRecord::rounds)).hasSize(2);
      tell(winner, won);
      tell(loser, rest);
      assertThat(finish(loser).parameters()).isEqualTo(undisturbed(strategy, 40));
    }
  }

  @Test
  void anAskFollowsABudgetThatChangedWhileItSearched() {
    try (Session other = Sessions.start(task("evolution", 0), out, 400, 0, null)) {
      tell(other, other.ask(Integer.MAX_VALUE, null));
      int budget = other.read(RunRecord::told) + 3;
      try (Session asking = interrupted(() -> other.setBudget(budget))) {
        finish(asking);
        assertThat(asking.read(RunRecord::training)).hasSize(budget);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("strategies")
  void aSearchThatIsCutShortLosesNoEpisode(String strategy) {
    try (Session rig = Sessions.start(task(strategy, 0), out, 40, 0, null)) {
      List<Request> round = tellAndCutShort(rig);
      tell(rig, round);

      assertThat(rig.read(RunRecord::told)).isEqualTo(round.size());
      assertThat(rig.read(RunRecord::isRoundTold)).as("a repeated tell does not search").isTrue();
      assertThat(finish(rig).parameters()).isEqualTo(undisturbed(strategy, 40));
    }
  }

  @Test
  void aRunIsNotDoneUntilItHasLearnedFromItsLastRound() {
    try (Session rig = Sessions.start(task("covering", 0), out, 5, 0, null)) {
      List<Request> round = tellAndCutShort(rig);
      assertThat(rig.read(RunRecord::isDone)).isFalse();

      tell(rig, round.subList(0, 1));
      assertThat(rig.read(RunRecord::isDone)).isTrue();
      assertThat(Policy.load(out.resolve("policy.zip")).parameters())
          .isEqualTo(undisturbed("covering", 5));
    }
  }
}
