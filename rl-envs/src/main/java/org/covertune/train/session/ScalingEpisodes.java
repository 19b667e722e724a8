package org.covertune.train.session;

import java.util.Arrays;
import java.util.Objects;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.covertune.numerics.Vectors;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.episode.Steps;
import org.covertune.train.store.Event;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;

/**
 * A run's first episodes, if some observations have no bounds, or the policy observes a time whose
 * end is not known. Their actions are random, and the mean and the standard deviation of what they
 * observe scale the policy's inputs. Their seeds and actions are fixed, so that parameters mean the
 * same in every run on an environment.
 */
final class ScalingEpisodes {
  /** These count against the budget. */
  private static final int EPISODES = 4;

  /** Later steps have no random action, and are not measured. */
  private static final int MAX_STEPS = 10_000;

  private ScalingEpisodes() {}

  /** The most that a run of this task needs. */
  static int count(Task task) {
    return task.policy().needsStatistics(task.observations()) || lacksLength(task.policy())
        ? EPISODES
        : 0;
  }

  static boolean lacksLength(Policy policy) {
    return policy.extraInputs().stream().anyMatch(input -> input.total() == 0);
  }

  static boolean areDue(Task task, RunRecord record) {
    return record.scaling() == null && count(task) > 0;
  }

  /**
   * The next one: a policy whose weights are 0, with the actions as noise. The actions of all come
   * from one stream, so each waits for the length of the one before.
   */
  static Request next(Task task, RunRecord record) {
    Random random = new Random(0);
    int used = told(record).mapToInt(each -> Math.min(each.outcome().length(), MAX_STEPS)).sum();
    for (int step = 0; step < used; step++) {
      task.actions().randomOutputs(random);
    }
    double[] atRest = task.policy().dense().orElseThrow().output().shift();
    double[][] noise =
        new double[task.maxSteps() == 0 ? MAX_STEPS : Math.min(task.maxSteps(), MAX_STEPS)][];
    for (int step = 0; step < noise.length; step++) {
      double[] outputs = task.actions().randomOutputs(random);
      Arrays.setAll(outputs, i -> outputs[i] - atRest[i]);
      noise[step] = outputs;
    }
    return new Request(
        task.policy().parameters(), Seeds.mixed(Request.FIRST_SEED + record.told()), noise);
  }

  /** Whether all are told, or one came as totals, which says that more would measure nothing. */
  static boolean areOver(RunRecord record) {
    return record.told() == EPISODES
        || told(record).anyMatch(each -> each.steps() == null && !each.outcome().isFailed());
  }

  /** Measures these episodes, and the logs that are told by now. */
  static Event.Scaled measure(Ledger ledger) {
    SummaryStatistics[] moments = new SummaryStatistics[ledger.task.observations().size()];
    Arrays.setAll(moments, i -> new SummaryStatistics());
    Stream.concat(told(ledger.record()), ledger.record().logs().values().stream())
        .map(Event.Told::steps)
        .filter(stored -> stored != null && stored.position() != Event.StoredSteps.DROPPED)
        .map(stored -> ledger.store.steps(stored.position()).unpack(ledger.task.signals()))
        .forEach(steps -> add(steps, moments));
    return new Event.Scaled(
        each(moments, SummaryStatistics::getMean),
        each(moments, SummaryStatistics::getStandardDeviation),
        told(ledger.record()).mapToInt(each -> each.outcome().length()).reduce(1, Math::max));
  }

  private static void add(Steps steps, SummaryStatistics[] moments) {
    for (int t = 0; t <= Math.min(steps.length(), MAX_STEPS); t++) {
      double[] observation = steps.observation(t);
      // An episode that failed at its start holds the observation that made it fail.
      if (Vectors.isFinite(observation)) {
        for (int i = 0; i < moments.length; i++) {
          moments[i].addValue(observation[i]);
        }
      }
    }
  }

  private static double[] each(
      SummaryStatistics[] moments, ToDoubleFunction<SummaryStatistics> statistic) {
    return Arrays.stream(moments)
        .mapToDouble(statistic)
        .map(x -> Double.isFinite(x) ? x : 0)
        .toArray();
  }

  private static Stream<Event.Told> told(RunRecord record) {
    return record.episodes().stream().map(RunRecord.Entry::told).filter(Objects::nonNull);
  }
}
