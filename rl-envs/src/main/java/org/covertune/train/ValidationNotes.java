package org.covertune.train;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.covertune.policy.Policy;
import org.covertune.train.store.RunFiles;

/** What a run's directory says of one of its policies, in lines for an exported file. */
final class ValidationNotes {
  static final List<String> NONE = List.of("Validation: none is stored for this policy.");

  private ValidationNotes() {}

  /** Figures count only if they are of these very parameters, as a file may have been replaced. */
  static List<String> of(Path directory, Policy policy) {
    JsonNode run =
        Files.isRegularFile(directory.resolve(RunFiles.RESULT))
            ? RunFiles.readResult(directory, json -> json)
            : TrainingStatus.read(directory).toJson();
    List<String> lines = new ArrayList<>();
    if (run.hasNonNull("environment")) {
      lines.add("Environment: " + run.get("environment").asText());
    }
    if (run.hasNonNull("objective")) {
      lines.add("Objective: the sum of " + run.get("objective").asText());
    }
    lines.addAll(validation(directory, run, policy).map(ValidationNotes::lines).orElse(NONE));
    return lines;
  }

  private static Optional<JsonNode> validation(Path directory, JsonNode run, Policy policy) {
    for (int i = 0; i < run.path("front").size(); i++) {
      Path file = directory.resolve(RunFiles.frontPolicy(i));
      if (Files.isRegularFile(file)
          && Arrays.equals(Policy.load(file).parameters(), policy.parameters())) {
        return Optional.ofNullable(run.get("front").get(i).get("validation"));
      }
    }
    double[] validated =
        run.path("parameters").valueStream().mapToDouble(JsonNode::asDouble).toArray();
    return Optional.of(run.path("validation"))
        .filter(json -> json.isObject() && Arrays.equals(validated, policy.parameters()));
  }

  private static List<String> lines(JsonNode validation) {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Validation: %s unseen episodes, of which %s failed; +/- is one standard error"
            .formatted(
                validation.path("episodes").asInt(), validation.path("failedEpisodes").asInt()));
    lines.add("  mean return " + estimate(validation, "meanReturn"));
    if (validation.has("cost")) {
      JsonNode cost = validation.get("cost");
      lines.add("  " + cost.path("name").asText() + ": mean " + estimate(cost, "mean"));
    }
    for (JsonNode constraint : validation.path("constraints")) {
      lines.add(
          "  %s: %s, mean %s"
              .formatted(
                  constraint.path("name").asText(),
                  verdict(constraint),
                  estimate(constraint, "mean")));
    }
    return lines;
  }

  /** The first release stored no verdict, and its "satisfied" promises less than "met". */
  private static String verdict(JsonNode constraint) {
    if (!constraint.has("verdict")) {
      return constraint.path("satisfied").asBoolean() ? "kept on average" : "not kept";
    }
    return "%s (95%% bound %s)"
        .formatted(constraint.get("verdict").asText(), number(constraint.path("bound"), 6));
  }

  private static String estimate(JsonNode json, String mean) {
    return number(json.path(mean), 6) + " +/- " + number(json.path("standardError"), 2);
  }

  private static String number(JsonNode value, int digits) {
    return value.isNumber()
        ? String.format(Locale.ROOT, "%." + digits + "g", value.asDouble())
        : "unknown";
  }
}
