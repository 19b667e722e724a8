package org.covertune.train;
import java.util.function.Consumer;
import org.covertune.train.episode.Signals;
import org.covertune.train.search.Explore;
import org.covertune.policy.Policies;
import org.covertune.policy.Params;
import org.covertune.train.session.LogReader;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.covertune.env.Space;
import org.covertune.format.Text;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policy;
import org.covertune.policy.PolicySpec;
import org.covertune.study.file.Database.Access;
import org.covertune.train.episode.Objective;
import org.covertune.train.episode.Request;
import org.covertune.train.rollout.Masks;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.session.Session;
import org.covertune.train.session.Sessions;
import org.covertune.train.session.TaskFile;
import org.covertune.train.session.TaskOptions;
import org.covertune.train.session.ToldLines;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;
import org.covertune.train.store.Validations;
import org.jspecify.annotations.Nullable;

/**
 * Trains a policy on episodes that you run yourself: on a robot, a test rig, or a simulator with a
 * loop of its own.
 *
 * <pre>{@code
 * try (TrainingSession session =
 *     TrainingSession.builder(Box.of(-1, 1, 2), Box.of(-2, 2))
 *         .subjectTo(EpisodeConstraint.sum("joules").atMost(60))
 *         .episodes(200)
 *         .open()) {
 *   for (List<AskedEpisode> next = session.ask(1); !next.isEmpty(); next = session.ask(1)) {
 *     Episode steps = rig.run(next.get(0));
 *     session.tell(ToldEpisode.steps(next.get(0).number(), steps));
 *   }
 *   session.policy().orElseThrow().save(Path.of("policy.zip"));
 * }
 * }</pre>
 *
 * <p>The search works in rounds. A round's episodes may be run at once and told in any order, which
 * never changes the result; the next round comes when all of them are told.
 *
 * <p>A session lives in memory, or in a directory that several processes can share. There a method
 * that changes it returns once the change is on disk. Wrong input throws {@link
 * IllegalArgumentException}, and stores nothing. The search computes in an ask that begins a round
 * and in a tell that ends one. Other sessions on the directory do not wait for it. Thread-safe, one
 * call at a time.
 */
public final class TrainingSession implements AutoCloseable {
  private final Session session;

  /** Internal: takes over a session that is open. */
  public TrainingSession(Session session) {
    this.session = session;
  }

  /** Starts with the spaces. Observations are told flattened. */
  public static Builder builder(Space observations, Space actions) {
    return new Builder(observations, actions);
  }

  /** Starts with the parameters of your own controller, which needs no spaces. */
  public static Builder builder(Params parameters) {
    return builder(Signals.UNSTATED, Signals.UNSTATED).policy(Policies.of(parameters));
  }

  /** Makes a session in a directory from a JSON or TOML task file, and refuses an existing run. */
  public static TrainingSession create(Path directory, Path taskFile) {
    return new TrainingSession(
        TaskFile.parse(Text.read(taskFile, null), taskFile.resolveSibling("")).create(directory));
  }

  /** Opens the session that is in a directory. */
  public static TrainingSession open(Path directory) {
    return new TrainingSession(Sessions.open(directory));
  }

  /**
   * Writes the logs and the told episodes in the directory of a session or of a trainer, as lines
   * that {@link #tell(Text)} takes: the steps where they are stored, and else the totals.
   *
   * @throws UncheckedIOException if {@code out} fails
   */
  public static void exportEpisodes(Path directory, Appendable out) {
    try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
      ToldLines.write(run, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Hands out up to {@code count} episodes, which nobody else is offered until this session is
   * closed or its process ends. There are none when the session is done, or while pending ones must
   * be told first.
   */
  public List<AskedEpisode> ask(int count) {
    return withPolicy(session.ask(count, null));
  }

  /**
   * As {@link #ask(int)}, for episodes that may outlast this process.
   *
   * @param lease how long nobody else is offered them. They can be told after that too
   */
  public List<AskedEpisode> ask(int count, Duration lease) {
    return withPolicy(session.ask(count, lease));
  }

  private List<AskedEpisode> withPolicy(List<Request> requests) {
    Policy scaled = session.policy();
    return requests.stream().map(each -> new AskedEpisode(each, scaled)).toList();
  }

  /** Ends the leases of episodes that will not be run, so that they are offered again at once. */
  public void giveBack(List<AskedEpisode> episodes) {
    session.giveBack(episodes.stream().map(AskedEpisode::number).toList());
  }

  /** Stores an episode. The same result again is harmless, and another one is refused. */
  public void tell(ToldEpisode episode) {
    tell(List.of(episode));
  }

  /**
   * Stores all of these episodes or none.
   *
   * @return how many were new
   */
  public int tell(List<ToldEpisode> episodes) {
    return session.tell(
        IntStream.range(0, episodes.size())
            .mapToObj(i -> episodes.get(i).check(session.task(), i))
            .toList(),
        i -> episodes.get(i).place(i));
  }

  /** As {@link #tell(List)}, for the JSON lines that the {@code tell} command reads. */
  public int tell(Text lines) {
    return ToldLines.tell(lines, session);
  }

  /**
   * Stores a log of steps from CSV: all of its episodes, or none. A run without a start is fitted to them, as {@link TrainingStatus#imitation} then says.
   *
   * @param notes is told what is left out
   * @return how many episodes were new
   */
  public int importLog(Path csv, LogColumns columns, Consumer<String> notes) {
    return importLog(Text.read(csv, null), columns, notes);
  }

  /** As {@link #importLog(Path, LogColumns, Consumer)}, for what the {@code import} command reads. */
  public int importLog(Text csv, LogColumns columns, Consumer<String> notes) {
    int added = new LogReader(csv, session.task(), columns.chosen, notes).tellTo(session);
    session.imitateLogs();
    return added;
  }

  /** Changes the budget. A session that is done goes on with a larger one. */
  public void setBudget(int episodes) {
    session.setBudget(episodes);
  }

  /**
   * Changes the length of the validation. A longer one asks only for the episodes that it adds, and
   * a shorter one still counts every episode that is told.
   */
  public void setValidationEpisodes(int episodes) {
    session.setValidationSize(episodes);
  }

  /** Whether nothing is left to ask for or to tell. It costs less than a whole {@link #status}. */
  public boolean isDone() {
    return session.read(RunRecord::isDone);
  }

  /** Where the session stands. */
  public TrainingStatus status() {
    return TrainingStatus.of(session);
  }

  /**
   * The best policy so far, which a directory also holds as {@code policy.zip}. If none has met the
   * constraints, it is the one that came closest. A given policy stays the best until another has
   * beaten it, which the last episodes of the budget test. Without one, it is empty until an
   * episode of the search has finished.
   */
  public Optional<Policy> policy() {
    return status().policy();
  }

  @Override
  public void close() {
    session.close();
  }

  /** Collects a session's settings. They mean the same as those of a {@link Trainer}. */
  public static final class Builder {
    private final Space observations;
    private final Space actions;
    private final TaskOptions options = new TaskOptions();
    private int maxSteps;
    private @Nullable Integer validationEpisodes;

    private Builder(Space observations, Space actions) {
      this.observations = observations;
      this.actions = actions;
    }

    /** The policy to tune; by default as in {@link Trainer.Builder#policy}. */
    public Builder policy(PolicySpec policy) {
      options.policy = policy;
      return this;
    }

    /** {@code cautious} or {@code wide}, as in {@link Trainer.Builder#explore}. A log counts as a start. */
    public Builder explore(String how) {
      options.explore = Explore.parse(how);
      return this;
    }

    /** The signal to maximize, as in {@link Trainer.Builder#objective}. */
    public Builder objective(String signal) {
      options.objective = Objective.parse(signal);
      return this;
    }

    /** Adds a constraint. */
    public Builder subjectTo(EpisodeConstraint constraint) {
      options.subjectTo(constraint.limit);
      return this;
    }

    /**
     * Feeds the policy what is left of its limits, or the time, for which it needs {@link
     * #maxSteps}. Run it on {@link Policy#inputs}, and tell the observations alone.
     */
    public Builder observe(ExtraInput.Kind... kinds) {
      options.observed = Set.copyOf(Arrays.asList(kinds));
      return this;
    }

    /**
     * Seeks a {@link Front} of the return against this cost, which {@link TrainingStatus#front}
     * gives.
     */
    public Builder front(EpisodeConstraint.Measure cost) {
      options.cost = cost.definition;
      return this;
    }

    /**
     * Asks for so many episodes of the final policy once the budget is spent, on unseen seeds, for
     * {@link TrainingStatus#validation}. By default there are none, or {@value
     * Validations#USUAL_FOR_A_FRONT} for each policy of a front.
     */
    public Builder validationEpisodes(int episodes) {
      validationEpisodes = episodes;
      return this;
    }

    /** The most steps of an episode. A longer one is refused. By default there is no limit. */
    public Builder maxSteps(int steps) {
      if (steps < 1 || steps > Request.MAX_STEPS) {
        throw new IllegalArgumentException(
            "The most steps must be from 1 to " + Request.MAX_STEPS + ", not " + steps);
      }
      maxSteps = steps;
      return this;
    }

    /** {@code auto}, the default, {@code model}, {@code evolution} or {@code covering}. */
    public Builder strategy(String name) {
      options.strategy = Searches.require(name);
      return this;
    }

    /**
     * The budget. By default a stored session keeps its own, and a new one has {@value
     * Trainer#DEFAULT_EPISODES}, or 200 for a controller.
     */
    public Builder episodes(int episodes) {
      options.episodes(episodes);
      return this;
    }

    /** The seed of the search and of its episodes; by default 0. */
    public Builder seed(long seed) {
      options.seed = seed;
      return this;
    }

    /** How many episodes you can run at once. The result depends on it. */
    public Builder batchSize(int batchSize) {
      options.batchSize(batchSize);
      return this;
    }

    /** Keeps the session in a directory. One that is there with the same settings is resumed. */
    public Builder out(Path directory) {
      options.out = directory;
      return this;
    }

    /** Returns the session, which the caller closes. */
    public TrainingSession open() {
      Policy policy =
          Masks.attach(
              options.policy(observations, actions, maxSteps, false), observations, actions);
      Task task = options.task(null, observations, actions, maxSteps, policy, 0);
      return new TrainingSession(
          Sessions.start(
              task, options.out, options.episodes, task.usualBudget(), validationEpisodes));
    }
  }
}
