package org.covertune.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.covertune.env.EnvSpec;
import org.covertune.train.SavedRun;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where and how {@code evaluate} and {@code compare} run a stored policy. */
final class EvaluationOptions {
  @Option(
      names = "--seed",
      paramLabel = "S",
      description =
          "The first episode's seed, which is mixed for a Java environment (default: 0, as in the validation after training).")
  long seed;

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
  int workers = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--controller",
      paramLabel = "CODE",
      description =
          "The code for a policy that holds your own controller's parameters: py:FILE.py:NAME or java:CLASS (default: that of the training).")
  private @Nullable String controller;

  SavedRun open(Path path) {
    SavedRun stored = SavedRun.open(path);
    SavedRun scored = objective == null ? stored : stored.withObjective(objective);
    return controller == null ? scored : scored.withController(controller);
  }

  /** The one that was named, or else the one in which these runs were trained. */
  EnvSpec environment(List<SavedRun> runs) {
    List<EnvSpec> known =
        name != null
            ? List.of(EnvSpec.of(name))
            : runs.stream().flatMap(run -> run.environment().stream()).toList();
    if (known.isEmpty()) {
      throw new IllegalArgumentException(
          "The policy was trained from Java code or on your own episodes, or is a policy alone. Name an environment with --env, such as py:FILE.py:NAME, or java:CLASS with --classpath.");
    } else if (known.stream()
            .map(this::changed)
            .map(each -> each.name() + each.args())
            .distinct()
            .count()
        > 1) {
      throw new IllegalArgumentException(
          "The two runs were trained in different environments, or with different arguments. Name the one to compare them in with --env and --env-arg.");
    }
    return changed(known.get(0));
  }

  private EnvSpec changed(EnvSpec stored) {
    Map<String, String> merged = new LinkedHashMap<>(stored.args());
    merged.putAll(args);
    EnvSpec environment =
        stored.withArgs(merged).withPython(python != null ? python : stored.python());
    return classpath == null
        ? environment
        : environment.withClasspath(Arrays.asList(classpath.split(File.pathSeparator, 0)));
  }
}
