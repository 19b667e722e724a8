package org.covertune.train.search.local;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policy;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.PastEpisode;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.search.Experience;
import org.covertune.train.search.Experience.Trace;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.SearchTask;
import org.jspecify.annotations.Nullable;

/**
 * Improves a policy in small steps, by Bayesian optimization in a trust region: Eriksson and
 * Poloczek, "Scalable Constrained Bayesian Optimization", 2021. It needs only an episode's totals,
 * and returns a policy that has run.
 *
 * <p>A cautious one begins with a small region, which grows while limits hold and shrinks after a
 * breach or a failure. Beyond that first size, it runs only policies whose limits it predicts to
 * hold. All that it knows comes from the run's record, so it costs nothing to rebuild.
 */
public final class LocalSearch implements PolicySearch {
  /** It learns from so many of the latest episodes, and of the logs. */
  private static final int WINDOW = 80;

  private static final int LOGS = 30;

  /** The start first runs on so many seeds, which the first changes then share. */
  private static final int FIRST_RUNS = 2;

  /** Enough to cancel a seed's luck, and few enough to see many seeds. */
  private static final int EPISODES_PER_SEED = 2;

  /** A round has one episode more for each so many that have run, up to the batch size. */
  private static final int EPISODES_PER_BATCH = 30;

  private final SearchTask task;
  private final Experience experience;
  private final double[] start;
  private final boolean isCautious;

  /** By their numbers, and logs by their places below 0. */
  private final Map<Integer, Trial> loaded = new HashMap<>();

  /** How many episodes it has been told, and the number of the last. */
  private int told;

  private int last = -1;

  /** Of the episodes up to the last, and so many logs. */
  private @Nullable Survey survey;

  private int surveyedLogs;

  /** Goes on from an earlier search's policy if there is one, and else from the start. */
  public LocalSearch(SearchTask task, double[] start, boolean isCautious) {
    this.task = task;
    experience = Objects.requireNonNull(task.experience());
    this.start = task.earlier().map(Recommendation::parameters).orElse(start);
    this.isCautious = isCautious;
  }

  @Override
  public List<Request> ask(int remaining) {
    List<Trace> traces = experience.traces();
    int used = (int) traces.stream().filter(each -> each.request() != null).count();
    Random random = new Random(Seeds.mixed(task.settings().seed()) ^ (Seeds.mixed(used) << 20));
    int count = Math.min(remaining, Math.min(task.batchSize(), 1 + used / EPISODES_PER_BATCH));
    List<double[]> policies =
        told < FIRST_RUNS
            ? List.of(start)
            : survey().next(count, (remaining - count) / (double) (told + remaining), random);
    List<Request> round = new ArrayList<>();
    for (double[] policy : policies) {
      round.add(
          new Request(policy, seed(used + round.size()))
              .withOrigin(Origin.NONE.of(isCautious ? Origin.CAUTIOUS : "")));
    }
    return round;
  }

  private long seed(int episode) {
    int later = episode - 2 * FIRST_RUNS;
    int index = later < 0 ? episode % FIRST_RUNS : FIRST_RUNS + later / EPISODES_PER_SEED;
    return Request.FIRST_SEED
        + Math.floorMod(
            Seeds.mixed(Seeds.mixed(task.settings().seed()) + index), Request.FIRST_SEED);
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    return true;
  }

  @Override
  public boolean readsSteps() {
    return true;
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    told += outcomes.size();
    last = outcomes.get(outcomes.size() - 1).number();
    survey = null;
  }

  @Override
  public Optional<Recommendation> best() {
    return told == 0 ? task.earlier() : survey().best().or(task::earlier);
  }

  private Survey survey() {
    List<Trace> traces = experience.traces();
    int logs = (int) traces.stream().filter(each -> each.request() == null).count();
    if (survey == null || surveyedLogs != logs) {
      List<Trace> own =
          traces.stream()
              .filter(
                  each ->
                      each.request() != null && !each.isNoisy() && each.outcome().number() <= last)
              .toList();
      List<Trace> latest = own.subList(Math.max(0, own.size() - WINDOW), own.size());
      loaded.keySet().removeIf(key -> key >= 0 && key < latest.get(0).outcome().number());
      List<Trial> logged =
          IntStream.range(Math.max(0, logs - LOGS), logs)
              .mapToObj(i -> load(-1 - i, traces.get(i)))
              .toList();
      survey =
          new Survey(
              task,
              start,
              isCautious,
              latest.stream().map(each -> load(each.outcome().number(), each)).toList(),
              logs > 0 ? logged : validated());
      surveyedLogs = logs;
    }
    return survey;
  }

  private Trial load(int key, Trace trace) {
    return loaded.computeIfAbsent(
        key, unused -> Trial.of(trace, experience.policy().extraInputs()));
  }

  /** A saved policy's last validation serves as a log. */
  private List<Trial> validated() {
    Policy policy = experience.policy();
    double[] sums =
        new double
            [(int)
                policy.extraInputs().stream()
                    .filter(each -> each.kind() == ExtraInput.Kind.BUDGET)
                    .count()];
    return PastEpisode.of(policy, task.goal()).stream()
        .map(
            each ->
                new Trial(
                    null,
                    each.outcome(),
                    new double[][] {policy.inputs(each.start(), 0, sums)},
                    new double[0][]))
        .toList();
  }
}
