package org.covertune.train;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.covertune.env.EnvSpec;
import org.covertune.study.file.Database.Access;
import org.covertune.train.episode.Cost;
import org.covertune.train.episode.Goal;
import org.covertune.train.episode.Limit;
import org.covertune.train.episode.Objective;
import org.covertune.train.store.RunDirectory;
import org.covertune.train.store.RunFiles;
import org.covertune.train.store.RunJson;
import org.jspecify.annotations.Nullable;

/**
 * What a run's directory says of how to evaluate its policies.
 *
 * @param functions the names of the constraints and the cost that were Java functions
 * @param constraints the names of all constraints, in order
 * @param result what a trainer wrote; null for a session or a policy alone
 * @param controller the name of the code of the user's own controller, if there is one
 */
record StoredRun(
    @Nullable EnvSpec environment,
    Goal goal,
    List<String> functions,
    List<String> constraints,
    @Nullable JsonNode result,
    @Nullable String controller) {
  /** For a policy alone. */
  static final StoredRun NONE =
      new StoredRun(null, new Goal(List.of()), List.of(), List.of(), null, null);

  StoredRun toward(Goal other) {
    return new StoredRun(environment, other, functions, constraints, result, controller);
  }

  StoredRun with(String otherController) {
    return new StoredRun(environment, goal, functions, constraints, result, otherController);
  }

  static StoredRun read(Path directory) {
    if (Files.isRegularFile(directory.resolve(RunFiles.RESULT))) {
      return RunFiles.readResult(directory, StoredRun::ofResult);
    } else if (!Files.exists(directory.resolve(RunFiles.STUDY))) {
      throw new IllegalArgumentException(
          directory
              + " has no "
              + RunFiles.RESULT
              + ". Give the directory that train --out wrote.");
    }
    return ofSession(directory);
  }

  private static StoredRun ofResult(JsonNode json) throws IOException {
    JsonNode spec = json.required("environmentSpec");
    List<Limit> limits = new ArrayList<>();
    List<String> functions = new ArrayList<>();
    for (JsonNode constraint : json.required("constraints")) {
      String name = constraint.required("name").asText();
      JsonNode expression = constraint.required("expression");
      if (expression.isNull()) {
        functions.add(name);
      } else {
        limits.add(Limit.parse(expression.asText()).named(name));
      }
    }
    JsonNode cost = json.at("/cost/expression");
    if (cost.isNull()) {
      functions.add(json.at("/cost/name").asText());
    }
    return new StoredRun(
        spec.isNull() ? null : RunJson.MAPPER.treeToValue(spec, EnvSpec.class),
        new Goal(
            limits,
            cost.isTextual() ? Cost.parse(cost.asText()) : null,
            json.hasNonNull("objective") ? Objective.parse(json.get("objective").asText()) : null),
        functions,
        json.get("constraints").valueStream().map(each -> each.get("name").asText()).toList(),
        json,
        json.path("controller").textValue());
  }

  private static StoredRun ofSession(Path directory) {
    if (directory.resolve(RunFiles.STUDY).toFile().length() > 0) {
      try (RunDirectory run = RunDirectory.open(directory, Access.READ)) {
        if (run.hasOwnEpisodes() && !Files.exists(directory.resolve(RunFiles.POLICY))) {
          throw new IllegalArgumentException(
              "The run in " + directory + " has no policy yet. Ask and tell more episodes first.");
        } else if (run.hasOwnEpisodes()) {
          Goal all = run.task().orElseThrow().goal();
          return new StoredRun(
              null,
              all.without(cost -> cost.formula() != null),
              Stream.concat(
                      all.limits().stream()
                          .filter(limit -> limit.cost().formula() != null)
                          .map(Limit::name),
                      Stream.ofNullable(all.cost())
                          .filter(cost -> cost.formula() != null)
                          .map(Cost::name))
                  .toList(),
              all.limits().stream().map(Limit::name).toList(),
              null,
              null);
        }
      }
    }
    throw new IllegalArgumentException(
        "The run in " + directory + " has not finished. Repeat its train command first.");
  }
}
