package org.covertune.cli;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.covertune.env.EnvSpec;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that name an environment, mixed into each command that takes one. */
final class EnvOptions {
  @Parameters(
      index = "0",
      paramLabel = "ENV",
      description =
          "mountain-car, mountain-car-discrete, pendulum, cart-pole, acrobot, battery, gym:ID,"
              + " py:FILE.py:NAME or java:CLASS.")
  private String name = "";

  @Option(
      names = "--env-arg",
      paramLabel = "KEY=VALUE",
      description = "An argument for the environment. max_episode_steps=N sets a time limit.")
  private Map<String, String> args = new LinkedHashMap<>();

  @Option(
      names = "--python",
      paramLabel = "PATH",
      description = "The Python interpreter (default: COVERTUNE_PYTHON, else python3).")
  private @Nullable String python;

  @Option(
      names = "--classpath",
      paramLabel = "PATHS",
      description = "Jars and directories that hold Java environments.")
  private List<String> classpath = new ArrayList<>();

  @Option(
      names = "--env-timeout",
      paramLabel = "SECONDS",
      description =
          "How long one call into a Python environment, or into any on Spark, may take (default: 60).")
  private double timeoutSeconds = EnvSpec.DEFAULT_TIMEOUT_SECONDS;

  EnvSpec spec() {
    List<String> entries =
        classpath.stream()
            .flatMap(paths -> Arrays.stream(paths.split(File.pathSeparator, -1)))
            .filter(entry -> !entry.isEmpty())
            .toList();
    return new EnvSpec(name, args, python, entries, timeoutSeconds);
  }
}
