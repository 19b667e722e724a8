package org.covertune.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import org.covertune.policy.ExtraInput;
import org.covertune.policy.Policies;
import org.covertune.report.Report;
import org.covertune.study.CtrlC;
import org.covertune.train.EpisodeConstraint;
import org.covertune.train.EpisodeRunner;
import org.covertune.train.Trainer;
import org.covertune.train.Validation;
import org.covertune.train.search.SearchTask;
import org.covertune.train.search.selector.Searches;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of {@code train} and {@code front}, and the run that they describe. */
final class TrainingOptions {
  private static final String LOCAL = "local";
  private static final int INTERRUPTED = 130;

  /** What a finished run prints, as JSON or else as a summary, and what its verdicts rest on. */
  record Output(
      JsonNode json, List<String> summary, List<String> warnings, List<Validation> validations) {}

  @SuppressWarnings("NullAway.Init") // picocli injects it.
  @Spec(Spec.Target.MIXEE)
  private CommandSpec spec;

  @Mixin private EnvOptions environment = new EnvOptions();

  @Option(
      names = "--policy",
      paramLabel = "P",
      description =
          "auto (linear, mlp:8 or mlp:32, as training finds best), linear, mlp:8, mlp:16,16, mountain-car, or the path of a DL4J model zip (default: auto, or linear under covering; mountain-car has its own).")
  private @Nullable String policy;

  @Option(
      names = "--controller",
      paramLabel = "CODE",
      description =
          "Tune the parameters of your own controller in place of a network: py:FILE.py:NAME or java:CLASS.")
  private @Nullable String controller;

  @Option(
      names = "--explore",
      paramLabel = "HOW",
      description =
          "cautious (small steps from the start) or wide (default: cautious with a start and a limit). Caution lowers the risk, and replaces no interlock.")
  private @Nullable String explore;

  @Option(
      names = "--layers",
      split = ",",
      paramLabel = "LAYER",
      description = "The names or indices of the model zip's layers to tune (default: all).")
  private List<String> layers = new ArrayList<>();

  @Option(
      names = "--objective",
      paramLabel = "SIGNAL",
      description =
          "Maximize the sum of this signal, such as reward[0] of a vector, in place of the reward's. -SIGNAL minimizes it.")
  private @Nullable String objective;

  @Option(
      names = "--constraint",
      paramLabel = "EXPR",
      description =
          "AGGREGATE(SIGNAL) <= NUMBER, or >=: a limit on the mean over episodes, unless it ends as 'in 95%% of episodes'. Aggregates: sum, mean, min, max, final. Signals: a key of the step's info, KEY[i], obs[i], effort, reward, steps, abs(SIGNAL); info.KEY is always the environment's, and action.effort always the squared action. Repeat it for several.")
  private List<String> constraints = new ArrayList<>();

  @Option(names = "--no-constraints", description = "Drop mountain-car's energy constraint.")
  private boolean noConstraints;

  @Mixin private Requirement requirement = new Requirement();

  @Option(
      names = "--observe",
      split = ",",
      paramLabel = "WHAT",
      description =
          "More inputs for the policy: budget (the remaining share of each limit on a sum), time (the elapsed share of the episode).")
  private List<String> observed = new ArrayList<>();

  @Option(
      names = "--strategy",
      paramLabel = "NAME",
      completionCandidates = StrategyNames.class,
      description = "One of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
  private String strategy = Searches.AUTO;

  @Option(
      names = "--episodes",
      paramLabel = "N",
      description =
          "The most episodes that may influence the policy (default: "
              + Trainer.DEFAULT_EPISODES
              + "; 200 for a controller; 110 for mountain-car with covering).")
  private @Nullable Integer episodes;

  @Option(
      names = "--validation-episodes",
      paramLabel = "N",
      description = "The length of the closing validation (default: ${DEFAULT-VALUE}).")
  private int validationEpisodes = Validation.DEFAULT_EPISODES;

  @Option(names = "--seed", paramLabel = "S", description = "The search's seed (default: 0).")
  private long seed;

  @Option(
      names = "--workers",
      paramLabel = "N",
      description =
          "Episodes at once; the result does not depend on it (default: one a processor).")
  private int workers = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--batch-size",
      paramLabel = "N",
      description =
          "The episodes that evolution offers at once; the result depends on it (default: ${DEFAULT-VALUE}).")
  private int batchSize = SearchTask.DEFAULT_BATCH_SIZE;

  @Option(
      names = "--runner",
      paramLabel = "NAME",
      description = "Where episodes run: local (default), or spark under spark-submit.")
  private String runner = LOCAL;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Store the run, its policy and its report here. The same command resumes it.")
  private @Nullable Path out;

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  String environmentName() {
    return environment.spec().shortName();
  }

  @Nullable Path out() {
    return out;
  }

  /** Returns the exit status. */
  <T> int run(Function<Trainer.Builder, T> work, Function<T, Output> describe) {
    Trainer.Builder trainer = trainer();
    PrintWriter printer = spec.commandLine().getOut();
    PrintWriter err = spec.commandLine().getErr();
    TrainingProgress progress = new TrainingProgress(err);
    try (CtrlC ctrlC = CtrlC.interruptsThisThread()) {
      T result;
      try (progress) {
        result = work.apply(trainer.listener(progress));
        if (out != null) {
          Report.write(out, Report.defaultFile(out));
        }
      } catch (RuntimeException e) {
        if (!ctrlC.pressed()) {
          throw e;
        }
        err.println(TrainingSummary.interrupted(progress, out));
        return INTERRUPTED;
      }
      Output output = describe.apply(result);
      if (json) {
        Terminal.printJson(spec, output.json);
      } else {
        output.summary.forEach(printer::println);
      }
      output.warnings.forEach((json ? err : printer)::println);
      return requirement.status(spec, output.validations);
    }
  }

  private Trainer.Builder trainer() {
    Trainer.Builder trainer =
        Trainer.builder(environment.spec())
            .strategy(strategy)
            .observe(observed.stream().map(ExtraInput.Kind::parse).toArray(ExtraInput.Kind[]::new))
            .seed(seed)
            .workers(workers)
            .batchSize(batchSize)
            .validationEpisodes(validationEpisodes);
    if (noConstraints) {
      if (!constraints.isEmpty()) {
        throw new IllegalArgumentException("Give --constraint or --no-constraints, not both");
      }
      trainer.noConstraints();
    }
    constraints.forEach(expression -> trainer.subjectTo(EpisodeConstraint.parse(expression)));
    if (policy != null) {
      trainer.policy(Policies.parse(policy, layers.toArray(String[]::new)));
    } else if (!layers.isEmpty()) {
      throw new IllegalArgumentException("--layers needs --policy with the path of a model zip");
    }
    if (controller != null) {
      trainer.controller(controller);
    }
    if (explore != null) {
      trainer.explore(explore);
    }
    if (objective != null) {
      trainer.objective(objective);
    }
    if (episodes != null) {
      trainer.episodes(episodes);
    }
    if (!runner.equals(LOCAL)) {
      trainer.runner(EpisodeRunner.named(runner));
    }
    if (out != null) {
      trainer.out(out);
    }
    return trainer;
  }

  static final class StrategyNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return Searches.names().iterator();
    }
  }
}
