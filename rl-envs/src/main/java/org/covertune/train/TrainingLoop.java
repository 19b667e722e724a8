package org.covertune.train;
import org.covertune.policy.ControllerSpec;
import org.covertune.train.episode.PastEpisode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import org.covertune.policy.PolicySpec;
import org.covertune.policy.Params;
import org.covertune.train.session.TaskOptions;
import org.covertune.train.rollout.ControllerSource;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import org.covertune.env.Env;
import org.covertune.env.EnvSpec;
import org.covertune.env.Remarking;
import org.covertune.env.Reporting;
import org.covertune.env.Space;
import org.covertune.env.Timed;
import org.covertune.format.Tell;
import org.covertune.policy.Policies;
import org.covertune.policy.Policy;
import org.covertune.study.FailureStreak;
import org.covertune.train.episode.Outcome;
import org.covertune.train.episode.Request;
import org.covertune.train.episode.Seeds;
import org.covertune.train.episode.UnknownSignalException;
import org.covertune.train.rollout.EnvSource;
import org.covertune.train.rollout.Job;
import org.covertune.train.rollout.Masks;
import org.covertune.train.rollout.Rehearsal;
import org.covertune.train.rollout.Worker;
import org.covertune.train.search.selector.Searches;
import org.covertune.train.session.Session;
import org.covertune.train.session.Sessions;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.RunRecord;
import org.covertune.train.store.Task;
import org.covertune.train.validation.Background;
import org.covertune.train.validation.Validated;
import org.jspecify.annotations.Nullable;

/** One call of {@link Trainer#train}: ask, run the episodes and tell, and then the validation. */
final class TrainingLoop {
  /** A wide search may well find most of its first points unstable, so this is generous. */
  private static final int FAILURES_IN_A_ROW = 50;

  private static final long WAIT_MILLIS = 200;

  private final Trainer trainer;
  private final EnvSource source;
  private final String environment;
  private final Session session;
  private final FailureStreak streak = new FailureStreak("trials", FAILURES_IN_A_ROW);
  private final Seeds seeds;
  private @Nullable Validation ofStart;
  private int reported;
  private boolean hasWaited;

  /** Whether the run had a policy when its latest round or its validation began. */
  private boolean hadPolicy;

  private TrainingLoop(Trainer trainer, EnvSource source, Env sample, Session session) {
    EnvSpec spec = source.spec();
    environment = spec == null ? sample.getClass().getName() : spec.shortName();
    seeds = Seeds.of(sample, 0);
    this.trainer = trainer;
    this.source = source;
    this.session = session;
  }

  static TrainingResult train(Trainer trainer, EnvSource source) {
    TrainingResult result =
        run(
            trainer,
            source,
            (loop, points) ->
                new TrainingResult(
                    loop.session,
                    loop::describe, points.get(0).validation(),
                    loop.ofStart));
    if (trainer.options.out != null) {
      write(trainer.options.out, result.policy(), result.validation(), result.toJson());
    }
    return result;
  }

  static Front front(Trainer trainer, EnvSource source) {
    Path out = trainer.options.out;
    Front front = run(trainer, source, TrainingLoop::frontOf);
    if (out != null) {
      RunFiles.writeFront(out, front.policies());
      write(out, front.best().policy(), front.best().validation(), front.toJson());
    }
    return front;
  }

  private Front frontOf(List<Front.Point> points) {
    TrainingStatus status = TrainingStatus.of(session);
    return new Front(
        points,
        status,
        describe(status), session.isDurable());
  }

  private ObjectNode describe(TrainingStatus status) {
    return TrainingResult.runJson(session.task(), status, environment, source.spec(), trainer.controller == null ? null : trainer.controller.spec());
  }

  private static void write(Path out, Policy policy, Validation validation, JsonNode result) {
    Outcome first = validation.outcomes().get(0).outcome;
    RunFiles.write(
        out, policy, validation.seed(0), first.isFailed() ? null : first.steps(), result);
  }

  /** Makes the result from the validated policies, while the session is open. */
  private static <T> T run(
      Trainer trainer, EnvSource source, BiFunction<TrainingLoop, List<Front.Point>, T> result) {
    Env env = source.sample();
    Task task = task(trainer, env);
    Reporting.infoKeys(env)
        .ifPresent(keys -> task.signals().requireKnown(task.goal().signals(), keys));
    task.policy().speedNote().ifPresent(trainer.listener::note);
    Remarking.notes(env).forEach(trainer.listener::note);
    Job first = new Job(source, task.signals(), task.policy(), task.goal(), trainer.controller);
if (trainer.mayRehearse) {
Rehearsal.warnings(env, first)
          .forEach(trainer.listener::note);
    }
    Validation.warnings(task.limits(), trainer.validationEpisodes).forEach(trainer.listener::note);
    Path out = trainer.options.out;
    int usual = task.lipschitz() > 0 ? MountainCarTask.EPISODES : task.usualBudget();
    boolean isNew = out != null && !Files.exists(out.resolve(RunFiles.STUDY));
    Session session = Sessions.start(task, out, trainer.options.episodes, usual, null);
    TrainingLoop loop = new TrainingLoop(trainer, source, env, session);
    try (session) {
      if (!session.task().controller().equals(task.controller())) {
        trainer.listener.note("The controller's code has changed since this run began. Its earlier episodes still count; if the change matters to them, start from its policy.zip in another directory.");
      }
      return result.apply(loop, loop.finish(env));
    } catch (RuntimeException e) {
      // A run that holds nothing of use would only be in the way of the corrected one.
      boolean isMistyped = e instanceof UnknownSignalException && !loop.hadPolicy;
      if (out != null && (isMistyped || (isNew && loop.reported == 0))) {
        RunFiles.discard(out);
      }
      throw e;
    }
  }

  static EpisodeJob job(Trainer trainer, EnvSource source) {
    Env env = source.sample();
    try (Session session =
        Sessions.start(task(trainer, env), null, null, Integer.MAX_VALUE, null)) {
      return new TrainingLoop(trainer, source, env, session).scale(env);
    }
  }

  private static Task task(Trainer trainer, Env env) {
    Space observations = env.observationSpace();
    Space actions = env.actionSpace();
    TaskOptions options = trainer.options.copy();
    if (trainer.controller != null) {
      options.controller = trainer.controller.identity();
      ControllerSpec declared = ControllerSpec.of(trainer.controller.shortName(), trainer.controller.parameters(env));
options.policy = options.policy == null ? declared : declared.startingAt(options.policy.create(observations, actions));
    }
    Policy policy = Masks.attach(options.policy(observations, actions, Timed.maxSteps(env), true),
            env,
            trainer.listener::note);
    boolean isPaper =
        trainer.options.strategy.equals(Searches.COVERING)
            && MountainCarTask.is(trainer.source)
            && policy.name().equals(Policies.MOUNTAIN_CAR);
    EnvSpec spec = trainer.source.spec();
    String identity =
        spec == null
            ? env.getClass().getName() + " " + observations + " " + actions
            : spec.identity();
    return options.task(
        identity, observations, actions, 0, policy, isPaper ? MountainCarTask.LIPSCHITZ : 0);
  }



  private List<Front.Point> finish(Env sample) {
    try {
      resume();
      EpisodeJob job = scale(sample);
      try (EpisodeRunner runner = trainer.runner.apply(job)) {
        while (!session.read(RunRecord::isDone)) {
          runRound(runner, job.job);
        }
        return validate(runner);
      }
    } finally {
      // A round that was cut short has stored some of its episodes.
      if (session.read(RunRecord::told) > reported) {
        report();
      }
    }
  }

  /** A given policy that was replaced is validated too, for its score beside the result's. */
  private List<Front.Point> validate(EpisodeRunner runner) {
    List<double[]> policies = session.read(RunRecord::policies);
    if (policies.isEmpty() || session.read(record -> record.failed() == record.told())) {
      throw nothingFinished();
    }
    hadPolicy = true;
    Task task = session.task();
    double[] start =
        task.policy().hasStart() && task.goal().cost() == null ? task.policy().parameters() : null;
    List<double[]> run = new ArrayList<>(policies);
    if (start != null && !Arrays.equals(start, policies.get(0))) {
      run.add(start);
    }
    int episodes = trainer.validationEpisodes;
    int batchSize = Math.max(trainer.options.batchSize, Validation.batchSize(trainer.workers));
    int begun = task.limits().isEmpty() || task.goal().cost() != null ? 0 : PastEpisode.KEPT - 1;
List<Validated> all = new ArrayList<>();
    for (double[] policy : run) {
      int before = all.size() * episodes;
      IntConsumer progress =
          done -> trainer.listener.validated(before + done, run.size() * episodes);
      List<Outcome> outcomes = Validation.run(runner, policy, seeds, episodes, begun, batchSize, progress);
      all.add(new Validated(policy, task.goal(), seeds, outcomes, background(policy)));
    }
    ofStart = start == null ? null : new Validation(all.get(all.size() - 1));
    return Front.points(all.subList(0, policies.size()), session.policy());
  }

  /** The training, and any validation of this policy in the result that is about to be replaced. */
  private Background background(double[] policy) {
    Background training = session.read(record -> Background.of(record, session.task().goal()));
    Path out = trainer.options.out;
    if (out == null
        || session.task().limits().isEmpty()
        || !Files.exists(out.resolve(RunFiles.RESULT))) {
      return training;
    }
    try {
      return StoredValidation.find(
              out, StoredValidation.run(out), session.policy().withParameters(policy))
          .map(stored -> stored.before(training, 0, trainer.validationEpisodes))
          .orElse(training);
    } catch (IllegalArgumentException damaged) {
      // Training again is the mend for a damaged result.
      return training;
    }
  }

  private void resume() {
    session.expectManyWrites();
    int told = session.read(RunRecord::told);
    if (told > 0) {
      int budget = session.read(record -> record.budget().episodes());
      trainer.listener.note("Resuming after " + told + " of " + budget + " episodes.");
      report();
    }
  }

  /** Runs the episodes that fix the policy's scaling, which a runner's job must already have. */
  private EpisodeJob scale(Env sample) {
    // It stays open, as the runner's first worker takes the sample over.
    Worker worker = session.isScaling() ? new Worker(sample, currentJob()) : null;
    while (worker != null && session.isScaling()) {
      for (Request asked : ask()) {
        tell(asked, worker.run(asked.withRecording(true)));
      }
    }
    return new EpisodeJob(currentJob());
  }

  private Job currentJob() {
    return new Job(source, session.task().signals(), session.policy(), session.task().goal(), trainer.controller);
  }

  private void runRound(EpisodeRunner runner, Job job) {
    List<Request> round = ask();
    if (round.isEmpty()) {
      return;
    }
    hadPolicy = session.read(record -> record.closed().best() != null);
    int evaluated = session.read(record -> record.closed().evaluations());
    Outcome[] outcomes = new Outcome[round.size()];
    runner.run(
        round.stream().map(EpisodeRequest::of).toList(),
        (finished, index) -> {
          tell(round.get(index), finished.outcome);
          outcomes[index] = finished.outcome.withSteps(null);
        });
    if (Arrays.asList(outcomes).contains(null)) {
      throw new IllegalStateException("The runner gave no outcome for some episodes of its batch");
    } else if (!hadPolicy) {
      job.requireKnownSignals(List.of(outcomes));
    }
    report();
    List<Tell> evaluations = session.evaluations(evaluated);
    if (evaluations.stream().allMatch(each -> each.evaluation().isFailed())) {
      evaluations.forEach(each -> streak.failed(each.evaluation().failure().orElseThrow()));
    } else {
      streak.succeeded();
    }
  }

  /** Returns all that is left of a round; nothing, after a pause, if another process has it. */
  private List<Request> ask() {
    Worker.stopIfInterrupted();
    List<Request> round = session.ask(Integer.MAX_VALUE, null);
    if (round.isEmpty() && !session.read(RunRecord::isDone)) {
      if (!hasWaited) {
        trainer.listener.note("Another process is running episodes of this run. Waiting for them.");
        hasWaited = true;
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(WAIT_MILLIS));
    }
    return round;
  }

  private void tell(Request asked, Outcome outcome) {
    session.tell(List.of(outcome.withNumber(asked.number())), i -> "the runner's outcome");
  }

  private void report() {
    reported = session.read(RunRecord::told);
    trainer.listener.trained(
        reported,
        session.read(record -> record.budget().episodes()),
        session.read(record -> TrainingStatus.best(record, session.task().goal(), List.of())));
  }

  private IllegalStateException nothingFinished() {
    String cause =
        session.evaluations(0).stream()
            .flatMap(each -> each.evaluation().failure().stream())
            .reduce("unknown", (first, second) -> second);
    return new IllegalStateException("Every trial failed. The last cause: " + cause);
  }
}
