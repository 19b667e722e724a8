package org.covertune.train.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.covertune.train.search.Synthetic.after;
import static org.covertune.train.search.Synthetic.box;
import static org.covertune.train.search.Synthetic.filled;
import static org.covertune.train.search.Synthetic.outcome;
import static org.covertune.train.search.Synthetic.runRound;
import static org.covertune.train.search.Synthetic.solve;
import static org.covertune.train.search.Synthetic.spend;
import static org.covertune.train.search.Synthetic.squaredDistance;
import static org.covertune.train.search.Synthetic.task;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.covertune.Optimizer;
import org.covertune.env.Box;
import org.covertune.env.Episode;
import org.covertune.env.Step;
import org.covertune.numerics.Magnitude;
import org.covertune.policy.Actor;
import org.covertune.study.file.Database;
import org.covertune.study.file.Database.Access;
import org.covertune.study.file.Log;
import org.covertune.study.file.StudyFile;
import org.covertune.train.AskedEpisode;
import org.covertune.train.ToldEpisode;
import org.covertune.train.TrainingSession;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.search.Synthetic.Episodes;
import org.covertune.train.search.selector.Searches;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * What a training session can rely on from every search, whatever the episodes give: on totals
 * alone, and on steps, without which no model is learned.
 */
class PolicySearchContractTest {
  private static final String NAMES = "org.covertune.train.search.selector.Searches#names";

  /** NaN stands for a failure. */
  private static final double[] EXTREMES = {
    0, 0, 1, -1, Magnitude.LARGEST, -Magnitude.LARGEST, Double.MIN_VALUE, 1e-99, Double.NaN
  };

  private static final Box UNIT = Box.of(-1, 1);

  /** The least that gives a model two rounds. */
  private static final int BUDGET = 6;

  private Outcome noisy(double[] x, SplittableRandom random) {
    return outcome(random.nextDouble() - squaredDistance(x, 1), x[0]);
  }

  private Outcome extreme(double[] x, SplittableRandom random) {
    int pick = random.nextInt(1_000) + Math.floorMod(Arrays.hashCode(x), 1_000);
    double episodeReturn = EXTREMES[pick % EXTREMES.length];
    double measure = EXTREMES[pick / EXTREMES.length % EXTREMES.length];
    return Double.isNaN(episodeReturn + measure)
        ? Outcome.failed("diverged", 0)
        : outcome(episodeReturn, measure);
  }

  @Provide
  Arbitrary<String> names() {
    return Arbitraries.of(Searches.names());
  }

  @Property(tries = 100, seed = "1")
  void keepsToBudgetsAndSeedsOnExtremeOutcomes(
      @ForAll("names") String name,
      @ForAll @IntRange(min = 1, max = 6) int dimension,
      @ForAll @IntRange(min = 1, max = 70) int batchSize,
      @ForAll @Size(min = 1, max = 3) List<@IntRange(min = 1, max = 600) Integer> budgets,
      @ForAll boolean hasStart,
      @ForAll long seed) {
    Optimizer.Builder box = box(dimension, 0.1, 0.3, 1).seed(seed);
    PolicySearch search =
        Searches.create(name, task(hasStart ? box.start(filled(dimension, 0.3)) : box, batchSize));
    for (int budget : budgets) {
      assertThat(spend(search, budget, this::extreme).stream().flatMap(List::stream))
          .allMatch(each -> each.seed() >= Request.FIRST_SEED && each.seed() <= Integer.MAX_VALUE)
          .allMatch(each -> Arrays.stream(each.parameters()).allMatch(Double::isFinite));
      assertThat(search.best().stream().flatMapToDouble(best -> Arrays.stream(best.parameters())))
          .allMatch(value -> value >= 0.1 && value <= 0.3);
    }
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void hasAPolicyAfterEachRoundOfEverySmallBudget(String name) {
    for (int batchSize : new int[] {1, 3, 8, 1_024}) {
      for (int budget = 1; budget <= 150; budget += 1 + budget / 50) {
        PolicySearch search =
            Searches.create(name, task(box(1 + budget % 3, -5, 5, 1).seed(budget), batchSize));
        assertThat(search.best()).isEmpty();
        for (int left = budget; left >= search.leastRound(); ) {
          left -= runRound(search, left, this::noisy).size();
          assertThat(search.best()).isPresent();
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void followsABudgetThatChangesAtAnyRound(String name) {
    PolicySearch search = Searches.create(name, task(3, 1, 0));
    for (int remaining : new int[] {5_000, 3, 1_000_000, 900, 2_000, 1, 40, 7}) {
      runRound(search, Math.max(remaining, search.leastRound()), this::noisy);
    }
    Recommendation best = solve(search, 1_000, this::noisy);
    assertThat(best.meetsConstraints()).isTrue();
    assertThat(best.parameters()[0]).isBetween(-0.3, 0.0);
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void asksDependOnTheTaskAndTheOutcomesAlone(String name) {
    PolicySearch plain = Searches.create(name, task(4, 1, 7));
    PolicySearch watched = Searches.create(name, task(4, 1, 7));
    for (int left = 600; left >= plain.leastRound(); ) {
      List<Request> round = runRound(plain, left, this::noisy);
      assertThat(runRound(watched, left, this::noisy))
          .usingElementComparator((one, other) -> one.isSame(other) ? 0 : 1)
          .containsExactlyElementsOf(round);
      assertThat(watched.best()).isPresent();
      left -= round.size();
    }
    double[] best = plain.best().orElseThrow().parameters();
    assertThat(watched.best().orElseThrow().parameters()).isEqualTo(best);
    assertThat(solve(Searches.create(name, task(4, 1, 8)), 600, this::noisy).parameters())
        .isNotEqualTo(best);
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void hasNoPolicyWhileEveryEpisodeFails(String name) {
    PolicySearch search = Searches.create(name, task(3, 0, 0));
    spend(search, 500, (x, random) -> Outcome.failed("diverged", 0));
    assertThat(search.best()).isEmpty();
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void keepsAnEarlierPolicyThatNoneBeatsAfterEveryRound(String name) {
    double[] earlier = filled(3, 1);
    Episodes needle = (x, random) -> outcome(Arrays.equals(x, earlier) ? 10 : x[0]);
    PolicySearch search = Searches.create(name, after(task(3, 0, 0), earlier, 10));
    assertThat(search.best().orElseThrow().parameters()).isEqualTo(earlier);
    // The first budget is given up after a few rounds.
    for (int[] budget : new int[][] {{900, 700}, {1, 0}, {10, 0}, {100, 0}, {600, 0}}) {
      for (int left = budget[0]; left >= budget[1] + search.leastRound(); ) {
        left -= runRound(search, left, needle).size();
        assertThat(search.best().orElseThrow().parameters()).isEqualTo(earlier);
      }
    }
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void replacesAnEarlierPolicyByABetterOne(String name) {
    PolicySearch search = Searches.create(name, after(task(3, 0, 0), filled(3, 2), -3));
    Episodes bowl = (x, random) -> outcome(-squaredDistance(x, 1));
    assertThat(squaredDistance(solve(search, 600, bowl).parameters(), 1)).isLessThan(0.1);
  }

  private static TrainingSession.Builder onSteps(String name) {
    return TrainingSession.builder(UNIT, UNIT)
        .strategy(name)
        .maxSteps(4)
        .episodes(name.equals(Searches.COVERING) ? 10 : BUDGET);
  }

  /** A point that the action moves, and whose distance from 0 costs so much. */
  private static ToldEpisode run(AskedEpisode asked, double price) {
    Actor actor = asked.policy().actor();
    double[] start = {new SplittableRandom(asked.seed()).nextDouble(-1, 1)};
    List<double[]> actions = new ArrayList<>();
    List<Step> steps = new ArrayList<>();
    double[] x = start;
    for (int t = 0; t < 4; t++) {
      actions.add(actor.act(x, asked.actionNoise(t)).clone());
      x = new double[] {0.7 * x[0] + 0.3 * actions.get(t)[0]};
      steps.add(new Step(x, -price * x[0] * x[0], false, t == 3));
    }
    return ToldEpisode.steps(asked.number(), new Episode(start, actions, steps, null));
  }

  /**
   * Runs a session to its end, opening it anew for each call, and returns what it asked and found.
   */
  private static List<String> reopened(TrainingSession.Builder session, Runnable between) {
    List<String> seen = new ArrayList<>();
    while (true) {
      List<AskedEpisode> round;
      try (TrainingSession asking = session.open()) {
        round = asking.ask(100, Duration.ofHours(1));
      }
      if (round.isEmpty()) {
        return seen;
      }
      between.run();
      try (TrainingSession telling = session.open()) {
        seen.addAll(tell(telling, round));
      }
      between.run();
    }
  }

  private static List<String> tell(TrainingSession session, List<AskedEpisode> round) {
    session.tell(round.stream().map(each -> run(each, 1)).toList());
    return List.of(
        round.stream().map(AskedEpisode::toJson).toList().toString(),
        session.status().toJson().toString());
  }

  private static void change(Path run, Consumer<StudyFile> change) {
    StudyFile.connect(
        run.resolve("study.db"),
        Access.WRITE,
        file -> {
          try (Database database = file.database) {
            return database.transaction(
                () -> {
                  change.accept(file);
                  return true;
                });
          }
        });
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void goesOnAlikeFromMemoryFromItsCheckpointAndWithoutAUsableOne(String name, @TempDir Path out) {
    List<String> inMemory = new ArrayList<>();
    try (TrainingSession session = onSteps(name).open()) {
      while (!session.isDone()) {
        inMemory.addAll(tell(session, session.ask(100)));
      }
      assertThat(session.status().searchNote()).as("a model was set aside").isEmpty();
    }
    assertThat(reopened(onSteps(name).out(out.resolve("kept")), () -> {})).isEqualTo(inMemory);

    Path lost = out.resolve("lost");
    List<Consumer<StudyFile>> mishaps =
        List.of(
            StudyFile::dropCheckpoint,
            file -> file.replaceCheckpoint("of another release", new byte[] {0, 0, 0, 2, 7}),
            file -> file.database.execute("UPDATE checkpoint SET body = x'00'"));
    int[] turn = {0};
    assertThat(
            reopened(
                onSteps(name).out(lost),
                () -> change(lost, mishaps.get(turn[0]++ % mishaps.size()))))
        .isEqualTo(inMemory);
  }

  @Test
  void aModelIsReadFromItsCheckpointAndNotFittedAgain(@TempDir Path out) {
    TrainingSession.Builder builder = onSteps(Searches.MODEL).episodes(8).out(out);
    List<AskedEpisode> expected;
    try (TrainingSession session = builder.open()) {
      tell(session, session.ask(100));
      tell(session, session.ask(100));
    }
    try (TrainingSession session = onSteps(Searches.MODEL).episodes(8).open()) {
      tell(session, session.ask(100));
      tell(session, session.ask(100));
      expected = session.ask(1);
    }
    change(
        out,
        file -> {
          Log.Entry saved = file.checkpoint().orElseThrow();
          // The counts of calls and of episodes stay, and every weight becomes 0.
          Arrays.fill(saved.body, 2 * Integer.BYTES, saved.body.length, (byte) 0);
          file.replaceCheckpoint(saved.kind, saved.body);
        });
    try (TrainingSession session = builder.open()) {
      assertThat(session.ask(1).get(0).toJson()).isNotEqualTo(expected.get(0).toJson());
    }
  }

  @ParameterizedTest
  @MethodSource(NAMES)
  void keepsToItsBudgetOnStepsWithExtremeRewardsAndFailures(String name) {
    double[] prices = {1e98, 0, Double.NaN, 1e-300, -1e98};
    try (TrainingSession session = onSteps(name).open()) {
      while (!session.isDone()) {
        AskedEpisode asked = session.ask(1).get(0);
        assertThat(asked.seed()).isBetween(Request.FIRST_SEED, (long) Integer.MAX_VALUE);
        assertThat(Arrays.stream(asked.policy().parameters())).allMatch(Double::isFinite);
        double price = asked.number() < prices.length ? prices[asked.number()] : 1;
        session.tell(
            Double.isNaN(price)
                ? ToldEpisode.failed(asked.number(), "diverged")
                : run(asked, price));
      }
      assertThat(session.status().episodes()).isEqualTo(session.status().budget());
      assertThat(session.policy()).isPresent();
    }
  }
}
