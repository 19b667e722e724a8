package org.covertune.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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

  @Option(
      names = "--seed",
      paramLabel = "S",
      description =
          "The first episode's seed, which is mixed for a Java environment (default: 0, as in the validation after training).")
  private long seed;

  @Option(
      names = "--objective",
      paramLabel = "SIGNAL",
      description = "The signal whose sum is the return (default: that of the training).")
  private @Nullable String objective;

  @Option(
      names = "--env",
      paramLabel = "ENV",
      description = "Another environment with the same spaces (default: that of the training).")
  private @Nullable String name;

  @Option(
      names = "--env-arg",
      paramLabel = "KEY=VALUE",
      description = "Adds or changes an argument of the environment.")
  private Map<String, String> args = new LinkedHashMap<>();

  @Option(names = "--python", paramLabel = "PATH", description = "Another Python interpreter.")
  private @Nullable String python;

  @Option(
      names = "--classpath",
      paramLabel = "PATHS",
      description = "Other jars and directories for a Java environment.")
  private @Nullable String classpath;

  @Option(
      names = "--workers",
      paramLabel = "N",
      description = "Episodes at once (default: one a processor).")
  private int workers = Runtime.getRuntime().availableProcessors();

  @Mixin private Requirement requirement = new Requirement();

  @Option(names = "--json", description = "Print the result as one JSON object.")
  private boolean json;

  @Override
  public Integer call() {
    SavedRun stored = SavedRun.open(directory);
    SavedRun scored = objective == null ? stored : stored.withObjective(objective);
    SavedRun run = after.isEmpty() ? scored : scored.after(after);
    EnvSpec environment = environment(run);
    Validation validation;
    try (TrainingProgress progress = new TrainingProgress(spec.commandLine().getErr())) {
      validation =
          run.evaluate(
              environment,
              seed,
              episodes == null ? run.validationEpisodes() : episodes,
              workers,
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

  private EnvSpec environment(SavedRun run) {
    if (name == null && run.environment().isEmpty()) {
      throw new IllegalArgumentException(
          "The run in "
              + directory
              + " was trained from Java code or on your own episodes, or is a policy alone. Name an environment with --env, such as py:FILE.py:NAME, or java:CLASS with --classpath.");
    }
    EnvSpec environment = name == null ? run.environment().orElseThrow() : EnvSpec.of(name);
    Map<String, String> merged = new LinkedHashMap<>(environment.args());
    merged.putAll(args);
    environment = environment.withArgs(merged);
    if (python != null) {
      environment = environment.withPython(python);
    }
    return classpath == null
        ? environment
        : environment.withClasspath(Arrays.asList(classpath.split(File.pathSeparator, 0)));
  }
}
