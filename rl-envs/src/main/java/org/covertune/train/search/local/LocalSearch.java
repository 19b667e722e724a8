package org.covertune.train.search.local;
import java.util.Objects;
import org.covertune.train.episode.Request;
import java.util.HashMap;
import java.util.Map;
import org.covertune.train.search.Experience;
import java.util.List;
import java.util.stream.IntStream;
import org.covertune.train.episode.Origin;
import org.covertune.train.episode.Seeds;
import org.jspecify.annotations.Nullable;
import java.util.Random;
import java.util.ArrayList;
import org.covertune.train.search.PolicySearch;
import org.covertune.train.search.Experience.Trace;
import java.util.Optional;
import org.covertune.train.search.SearchTask;
import java.util.function.BiFunction;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Outcome;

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
  private static final int WINDOW = (int) T.p("window", 80);
  private static final int LOGS = 30;

  private final SearchTask task;
  private final Experience experience;
  private final double[] start;
  private final boolean isCautious;

  /** By their numbers, and logs by their places below 0. */
  private final Map<Integer, Trial> loaded = new HashMap<>();

  /** How many episodes it has been told, and the number of the last. */
  private int told;
  private int last = -1;
  private @Nullable Survey survey;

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
    Random random = new Random(Seeds.mixed(task.settings().seed()) ^ Seeds.mixed(used) << 20);
    int count = Math.min(remaining, Math.min(task.batchSize(), 1 + used / (int) T.p("perBatch", 30)));
    List<double[]> policies = told < T.p("firstRuns", 1) ? List.of(start) : survey().next(count, (remaining - count) / (double) (told + remaining), random);
    List<Request> round = new ArrayList<>();
    for (double[] policy : policies) {
      round.add(new Request(policy, seed(used + round.size())).withOrigin(Origin.NONE.of(isCautious ? Origin.CAUTIOUS : "")));
    }
    return round;
  }

  /** Each seed serves a few episodes: enough to cancel its luck, and few enough to see many. */
  private long seed(int episode) {
    int share = (int) T.p("share", 2);
    return Request.FIRST_SEED + Seeds.mixed(Seeds.mixed(task.settings().seed()) + episode / share) % Request.FIRST_SEED;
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
    if (survey == null || survey.logCount != logs) {
      List<Trace> own = traces.stream().filter(each -> each.request() != null && !each.isNoisy() && each.outcome().number() <= last).toList();
      Map<Integer, Trial> kept = new HashMap<>(loaded);
      loaded.clear();
      BiFunction<Integer, Trace, Trial> load = (key, trace) -> loaded.computeIfAbsent(key, unused -> kept.containsKey(key) ? kept.get(key) : Trial.of(trace, experience.policy().extraInputs()));
      survey = new Survey(task, start, isCautious, told,
          own.subList(Math.max(0, own.size() - WINDOW), own.size()).stream().map(each -> load.apply(each.outcome().number(), each)).toList(),
          IntStream.range(Math.max(0, logs - LOGS), logs).mapToObj(i -> load.apply(-1 - i, traces.get(i))).toList(), logs);
    }
    return survey;
  }
}
