package org.covertune.cli;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import org.covertune.env.EnvSpec;
import org.covertune.train.PolicyComparison;
import org.covertune.train.SavedRun;
import org.covertune.train.Validation;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "compare",
    description =
        "Runs two policies on the same seeds, and prints the difference and each one's verdicts.",
    sortOptions = false,
    footer = {"", "Example:", "  covertune compare runs/before runs/after"})
final class CompareCommand implements Runnable {
  @SuppressWarnings("NullAway.Init") // picocli injects it.
  @Spec
  private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "A", description = "A run's directory, or a policy's zip.")
  private Path first = Path.of("");

  @Parameters(index = "1", paramLabel = "B", description = "Another one.")
  private Path second = Path.of("");

  @Option(
      names = "--episodes",
      paramLabel = "N",
      description = "The episodes of each (default: ${DEFAULT-VALUE}).")
  private int episodes = Validation.DEFAULT_EPISODES;

  @Mixin private EvaluationOptions options = new EvaluationOptions();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public void run() {
    SavedRun a = options.open(first);
    SavedRun b = options.open(second);
    EnvSpec environment = options.environment(List.of(a, b));
    PolicyComparison both;
    try (TrainingProgress progress = new TrainingProgress(spec.commandLine().getErr())) {
      both =
          PolicyComparison.of(a, b, environment, options.seed, episodes, options.workers, progress);
    }
    if (json) {
      Terminal.printJson(spec, both.toJson());
      return;
    }
    PrintWriter out = spec.commandLine().getOut();
    for (PolicyComparison.Side side : PolicyComparison.Side.values()) {
      Path path = side == PolicyComparison.Side.A ? first : second;
      out.println("%s is %s, in %s.".formatted(side, path, environment.shortName()));
      TrainingSummary.of(
              both.validation(side),
              List.of(),
              longer ->
                  "Evaluate it alone on about "
                      + longer
                      + " episodes, with --after "
                      + episodes
                      + ".")
          .forEach(out::println);
    }
    out.println(
        "B's return less A's is %s on %s shared seeds."
            .formatted(
                Figures.estimate(both.difference(), both.standardError()), both.sharedSeeds()));
    out.println(
        both.better()
            .map(side -> verdict(side, both.validation(side)))
            .orElse("These episodes show neither to be the better."));
  }

  private static String verdict(PolicyComparison.Side side, Validation validation) {
    return "With 95%% confidence, %s has the better return%s."
        .formatted(
            side, validation.confirmsConstraints() ? "" : ", but not every limit is met by it");
  }
}
