package org.covertune.train.search.controller;
import java.util.stream.IntStream;
import org.covertune.problem.Curvature;
import org.covertune.problem.Problem;
import java.util.Objects;
import org.covertune.Gradients;
import org.jspecify.annotations.Nullable;
import org.covertune.train.episode.Request;
import java.util.Random;
import java.util.ArrayList;
import org.covertune.train.search.local.LocalSearch;
import org.covertune.train.search.PolicySearch;
import java.util.Arrays;
import org.covertune.train.search.Evaluations;
import java.util.stream.LongStream;
import java.util.Optional;
import org.covertune.train.search.SearchTask;
import org.covertune.Optimizer;
import java.util.Collections;
import org.covertune.Trial;
import org.covertune.train.episode.Recommendation;
import org.covertune.train.episode.Outcome;
import java.util.List;
import org.covertune.train.episode.Seeds;
import org.covertune.format.Tell;

/**
 * Gives the first part of a budget to an {@link Optimizer}, whose trials all run on the same few
 * seeds, so that the noise between starts cancels. A {@link LocalSearch} then goes on from its best
 * point on fresh seeds, which show where the limits really lie.
 */
public final class ControllerSearch implements PolicySearch {
  private static final double GLOBAL_SHARE = 0.4;

  /** A trial gets one more seed for each so many trials that a parameter could have had. */
  private static final int TRIALS_PER_SEED = 15;

  private static final int MOST_SEEDS = 8;

  private final SearchTask task;
  private final List<Tell> evaluations = new ArrayList<>();
  private @Nullable Optimizer optimizer;
  private long[] seeds = {};
  private @Nullable Trial trial;
  private @Nullable PolicySearch local;

  public ControllerSearch(SearchTask task) {
    this.task = task;
    task.earlier().ifPresent(earlier -> local = new LocalSearch(task, earlier.parameters(), false));
  }

  @Override
  public List<Request> ask(int remaining) {
    if (isGlobal(remaining)) {
      Trial asked = begun(remaining).ask();
      trial = asked;
      return Arrays.stream(seeds).limit(remaining).mapToObj(seed -> new Request(asked.x(), seed)).toList();
    }
    return Objects.requireNonNull(local).ask(remaining);
  }

  @Override
  public boolean repeat(int remaining, List<Request> asked, Optional<Recommendation> best) {
    if (isGlobal(remaining)) {
      trial = begun(remaining).replayAsk(asked.get(0).parameters());
    }
    return true;
  }

  private Optimizer begun(int remaining) {
    if (optimizer == null) {
      int episodes = (int) Math.ceil(GLOBAL_SHARE * remaining);
      int count = Math.max(1, Math.min(MOST_SEEDS, episodes / (TRIALS_PER_SEED * task.lower().length)));
      Random random = new Random(Seeds.mixed(task.settings().seed()));
      seeds = LongStream.generate(() -> Request.randomSeed(random)).limit(count).toArray();
      
      // A front's rung has a limit of its own.
      Problem.Builder problem = Problem.builder().maximize(Curvature.unknown());
      task.settings().problem().domain().variables().forEach(problem::variable);
      IntStream.range(0, task.limits().size()).forEach(k -> problem.subjectTo("limit " + k, Curvature.unknown()));
      Optimizer.Builder builder = Optimizer.builder(problem.build()).seed(task.settings().seed());
      task.settings().start().ifPresent(builder::start);
      // Episodes are too rough for differences, and a rig may not follow its seeds.
optimizer = builder.gradients(Gradients.FINITE_DIFFERENCE).noisy(true).budget(Math.max(1, episodes / count)).build();
    }
    return optimizer;
  }

  /** Hands over once the optimizer is done. It gets more trials until one has finished. */
  private boolean isGlobal(int remaining) {
    if (local == null && begun(remaining).isDone()) {
      Optional<Recommendation> found = best();
      if (found.isPresent()) {
        local = new LocalSearch(task.after(found), found.get().parameters(), false);
      } else {
        begun(remaining).extendBudget(evaluations.size() + 1);
        local = begun(remaining).isDone() ? new LocalSearch(task, evaluations.get(0).x().orElseThrow(), false) : null;
      }
    }
    return local == null;
  }

  @Override
  public void tell(List<Outcome> outcomes) {
    if (local != null) {
      local.tell(outcomes);
      return;
    }
    Trial asked = Objects.requireNonNull(trial);
    Tell tell = Evaluations.means(task.limits(), Collections.nCopies(outcomes.size(), new Request(asked.x(), 0)), outcomes).get(0);
    evaluations.add(tell);
    Objects.requireNonNull(optimizer).tell(asked, tell.evaluation());
  }

  @Override
  public boolean readsSteps() {
    return true;
  }

  @Override
  public Optional<Recommendation> best() {
    return local != null ? local.best() : Recommendation.bestOf(evaluations);
  }
}
