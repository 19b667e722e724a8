package org.covertune.train;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.covertune.policy.Policy;

/** What a run's directory says of one of its policies, in lines for an exported file. */
final class ValidationNotes {
  static final List<String> NONE = List.of("Validation: none is stored for this policy.");

  private ValidationNotes() {}

  static List<String> of(Path directory, Policy policy) {
    JsonNode run = StoredValidation.run(directory);
    List<String> lines = new ArrayList<>();
    if (run.hasNonNull("environment")) {
      lines.add("Environment: " + run.get("environment").asText());
    }
    if (run.hasNonNull("objective")) {
      lines.add("Objective: the sum of " + run.get("objective").asText());
    }
    lines.addAll(
        StoredValidation.find(directory, run, policy)
            .map(stored -> lines(stored.json()))
            .orElse(NONE));
    return lines;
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
