package org.covertune.train.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * How often the bound of a mean holds: the table of docs/training-measurements.md, with its misses.
 */
class CoverageTest {
  private static final int TRIALS = 1_000;
  private static final Goal GOAL = new Goal(List.of(Limit.parse("sum(cost) <= 1e9")));

  private record Cost(double mean, ToDoubleFunction<Random> draw) {}

  private static final Map<String, Cost> COSTS =
      Map.of(
          "normal", new Cost(0, Random::nextGaussian),
          "exponential", new Cost(1, Random::nextExponential),
          "log-normal 1", new Cost(Math.exp(0.5), random -> Math.exp(random.nextGaussian())),
          "log-normal 2", new Cost(Math.exp(2), random -> Math.exp(2 * random.nextGaussian())),
          "rare 5%", rare(0.05),
          "rare 1%", rare(0.01),
          "flag 1%", new Cost(0.01, random -> random.nextDouble() < 0.01 ? 1 : 0));

  private static Cost rare(double chance) {
    return new Cost(
        50 * chance, random -> random.nextGaussian() + (random.nextDouble() < chance ? 50 : 0));
  }

  private static Outcome episode(Cost cost, Random random) {
    return Outcome.of(random.nextGaussian(), new double[] {cost.draw.applyAsDouble(random)}, 1);
  }

  /** Training has run other policies of the same quality, each on ten seeds. */
  private static double bound(Cost cost, int trained, int validated, Random random) {
    RunRecord record = new RunRecord();
    List<Request> asked =
        IntStream.range(0, trained)
            .mapToObj(i -> new Request(new double[] {Math.floorDiv(i, 10)}, i))
            .toList();
    record.add(new Event.Round(Event.Asker.NEW_SEARCH, trained, 0, asked));
    IntStream.range(0, trained)
        .forEach(i -> record.add(new Event.Told(episode(cost, random).withNumber(i), 0, null)));
    List<Outcome> outcomes = Stream.generate(() -> episode(cost, random)).limit(validated).toList();
    return new Validated(
            new double[] {-1}, GOAL, Seeds.OF_A_RIG, outcomes, Background.of(record, GOAL))
        .findings.get(0).bound;
  }

  @ParameterizedTest
  @CsvSource({
    "normal,0.98,0.98,0.96,0.99",
    "exponential,0.94,0.96,0.97,0.98",
    "log-normal 1,0.90,0.95,0.97,0.97",
    "log-normal 2,0.67,0.82,0.92,0.99",
    "rare 5%,0.66,0.97,0.96,0.97",
    "rare 1%,0.52,0.64,0.98,0.99",
    "flag 1%,1,1,0.98,1"
  })
  void theBoundCoversTheMeanAsDocumented(
      String name, double of20, double of100, double of1000, double afterTraining) {
    Cost cost = COSTS.get(name);
    Random random = new Random(1);
    double[] documented = {of20, of100, of1000, afterTraining};
    int[][] sizes = {{0, 20}, {0, 100}, {0, 1_000}, {400, 100}};
    for (int i = 0; i < sizes.length; i++) {
      int[] size = sizes[i];
      double covered =
          IntStream.range(0, TRIALS)
              .filter(trial -> bound(cost, size[0], size[1], random) >= cost.mean)
              .count();
      assertThat(covered / TRIALS)
          .as(Arrays.toString(size))
          .isCloseTo(documented[i], within(0.0051));
    }
  }
}
