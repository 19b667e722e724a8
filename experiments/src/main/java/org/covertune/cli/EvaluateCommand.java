package org.covertune.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.covertune.env.EnvSpec;
import org.covertune.train.SavedRun;
import org.covertune.train.Validation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "evaluate",
    description = "Scores a trained policy on unseen seeds.",
    sortOptions = false,
    footer = {"", "Example:", "  covertune evaluate runs/car --env gym:MountainCarContinuous-v0"})
final class EvaluateCommand implements Callable<Integer> {
  @SuppressWarnings("NullAway.Init") // picocli injects it.
  @Spec
  private CommandSpec spec;

  @Parameters(
      paramLabel = "DIR_OR_ZIP",
      description =
          "The directory that 'train --out' or 'create' made, or a policy such as runs/front/policy-3.zip.")
  private Path directory = Path.of("");

  @Option(
      names = "--episodes",
      paramLabel = "N",
      description =
          "The number of episodes (default: as in the validation after training, or else "
              + Validation.DEFAULT_EPISODES
              + ").")
  private @Nullable Integer episodes;

  @Option(
      names = "--after",
      split = ",",
      paramLabel = "N",
      description =
          "The lengths of earlier validations that left a limit unclear; all share one risk of 5%% (default: the one after training).")
  private List<Integer> after = new ArrayList<>();

  @Mixin private EvaluationOptions options = new EvaluationOptions();
  @Mixin private Requirement requirement = new Requirement();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    SavedRun scored = options.open(directory);
    SavedRun run = after.isEmpty() ? scored : scored.after(after);
    EnvSpec environment = options.environment(List.of(run));
    Validation validation;
    try (TrainingProgress progress = new TrainingProgress(spec.commandLine().getErr())) {
      validation =
          run.evaluate(
              environment,
              options.seed,
              episodes == null ? run.validationEpisodes() : episodes,
              options.workers,
              progress);
    }
    if (json) {
      Terminal.printJson(spec, validation.toJson());
    } else {
      spec.commandLine()
          .getOut()
          .println("Evaluated " + directory + " in " + environment.shortName() + ".");
      TrainingSummary.of(validation, List.of(), longer -> again(validation, longer))
          .forEach(spec.commandLine().getOut()::println);
    }
    if (run.environment().isEmpty() && run.constraintCount() == 0) {
      return requirement.refuse(spec, directory + " comes with no constraints");
    }
    return validation.constraints().size() < run.constraintCount()
        ? requirement.refuse(spec, "a constraint was left out")
        : requirement.status(spec, List.of(validation));
  }

  /** Nothing stores this look, so the next command has to name it. */
  private static String again(Validation validation, int longer) {
    return "Repeat this command with '--episodes %s --after %s'."
        .formatted(
            longer,
            Stream.concat(
                    validation.earlierValidations().stream(), Stream.of(validation.episodes()))
                .map(String::valueOf)
                .collect(Collectors.joining(",")));
  }
}
